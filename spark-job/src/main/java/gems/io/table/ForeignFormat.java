package gems.io.table;

import gems.data.BadInputException;
import gems.io.fs.Location;
import java.util.Arrays;
import java.util.Optional;
import java.util.regex.Pattern;

/** The formats that are not read: how each begins, and a line that converts it. */
enum ForeignFormat {
  EXCEL(
      "an Excel or OpenDocument workbook",
      "\u00d0\u00cf\u0011\u00e0",
      pandas("read_excel('FILE')")),
  HDF5("an HDF5 file, but not NetCDF", "(?!)", pandas("read_hdf('FILE').reset_index()")),
  HDF4("an HDF4 file", "\u000e\u0003\u0013\u0001", "h4tonccf_nc4 'FILE' data.nc"),
  GRIB("a GRIB file", "(.{0,40}\n)?GRIB.{3}[\u0001\u0002]", "grib_to_netcdf -o data.nc 'FILE'"),
  ZARR("a Zarr store", "(?!)", python("xarray", "xarray.open_zarr('FILE').to_netcdf('data.nc')")),
  TIFF("a TIFF image", "II[*+]\0|MM\0[*+]", "gdal_translate -of netCDF 'FILE' data.nc"),
  MATLAB_HDF5(
      "a MATLAB 7.3 file",
      "MATLAB 7\\.3 MAT",
      python("h5py, numpy", "numpy.save('data.npy', h5py.File('FILE')['NAME'][()].T)")),
  MATLAB(
      "a MATLAB file",
      "MATLAB \\d\\.\\d MAT",
      python("scipy.io, numpy", "numpy.save('data.npy', scipy.io.loadmat('FILE')['NAME'])")),
  SPARSE(
      "a sparse matrix of SciPy",
      "(?!)",
      python(
          "scipy.io, scipy.sparse",
          "scipy.io.mmwrite('edges.mtx', scipy.sparse.load_npz('FILE'))")),
  PICKLE(
      "a Python pickle, which can run code, so convert it only if you trust it",
      "\u0080[\u0002-\u0005][\u0095\\]}(c)X]|\\(+[ld]p[01]\n|\\(?[\\]}]q[\0\u0001]|\\(?c(numpy|pandas|copy_reg|scipy)[\\w.]*\n\\w+\n",
      python(
          "pandas",
          "x = pandas.read_pickle('FILE'); pandas.DataFrame(x[-1], x[0], x[0]).to_csv('data.csv') if isinstance(x, (list, tuple)) else pandas.DataFrame(x).to_csv('data.csv')")),
  TORCH(
      "a PyTorch file",
      "(?!)",
      python("torch, numpy", "numpy.save('data.npy', torch.load('FILE').numpy())")),
  R_DATA(
      "an R workspace",
      "RD[XAB][23]\n",
      "Rscript -e \"write.csv(get(load('FILE')[1]), 'data.csv')\""),
  R_OBJECT(
      "an R object (.rds)",
      "X\n\0\0\0[\u0002\u0003]",
      "Rscript -e \"write.csv(readRDS('FILE'), 'data.csv')\""),
  ARROW("an Arrow or Feather file", "ARROW1\0|FEA1.{0,8}\0", pandas("read_feather('FILE')")),
  ORC("an ORC file", "ORC[\0-\b\n\u000e-\u001f\u0080-\u00ff].*[\0-\b]", pandas("read_orc('FILE')")),
  AVRO(
      "an Avro file",
      "Obj\u0001",
      python("polars", "polars.read_avro('FILE').write_parquet('data.parquet')")),
  SQLITE(
      "an SQLite database or a GeoPackage",
      "SQLite format 3\0",
      "sqlite3 -header -csv 'FILE' 'select * from NAME' > data.csv"),
  DUCKDB("a DuckDB database", ".{8}DUCK.\0", "duckdb 'FILE' \"copy NAME to 'data.parquet'\""),
  STATA("a Stata file", "<stata_dta>|[q-s][\u0001\u0002]\u0001\0", pandas("read_stata('FILE')")),
  SPSS("an SPSS file", "\\$FL[23]@", pandas("read_spss('FILE')")),
  SAS("a SAS file", "\0{12}\u00c2\u00ea\u0081`|HEADER RECORD\\*{7}", pandas("read_sas('FILE')")),
  SHAPEFILE("a shapefile", "\0\0'\n", ForeignFormat.OGR),
  GEOJSON("GeoJSON", "\\s*\\{\\s*\"type\"\\s*:\\s*\"Feature", ForeignFormat.OGR),
  JSON_LINES("JSON Lines", "\\{\"[^\n]*}\r?\n\\{\"", pandas("read_json('FILE', lines=True)")),
  JSON(
      "JSON",
      "(\u00ef\u00bb\u00bf)?\\s*(\\{\\s*\"|\\[\\s*\\{|\\[\\s*\\[)",
      pandas("read_json('FILE')")),
  HTML(
      "a web page, as a failed download leaves",
      "(?i)\\s*<(!doctype html|html)",
      pandas("read_html('FILE')[0]")),
  GRAPHML(
      "GraphML",
      "\\s*(<\\?xml.*)?<graphml",
      python(
          "networkx as nx",
          "nx.to_pandas_edgelist(nx.read_graphml('FILE')).to_csv('edges.csv', index=False)")),
  XML("XML", "(\u00ef\u00bb\u00bf)?\\s*<\\?xml", pandas("read_xml('FILE')")),
  ZIP("a zip archive", "(?!)", "unzip 'FILE' -d data"),
  TAR("a tar archive", ".{257}ustar[\0 ]", "mkdir data && tar -xf 'FILE' -C data"),
  SEVEN_ZIP("a 7-Zip or RAR archive", "7z\u00bc\u00af|Rar!\u001a", "7z x -odata 'FILE'"),
  BZIP2("packed with bzip2", "BZh[1-9]1AY", "bzip2 -dc 'FILE' > data"),
  XZ("packed with xz", "\u00fd7zXZ", "xz -dc 'FILE' > data"),
  ZSTD("packed with zstd", "\\(\u00b5/\u00fd", "zstd -dc 'FILE' > data"),
  LZ4("packed with LZ4", "\u0004\"M\u0018", "lz4 -dc 'FILE' > data"),
  GZIP("packed twice", "\u001f[\u008b\u009d]", "gzip -dc < 'FILE' | gzip -dcf > data"),
  LFS("a Git LFS pointer, not the data", "version https://git-lfs", "git lfs pull");

  private static final String OGR = "ogr2ogr -f CSV -lco GEOMETRY=AS_XY nodes.csv 'FILE'";

  private final String description;
  private final String start;
  private final String conversion;

  /**
   * A format.
   *
   * @param start matches the first bytes; nothing for a format that its container's reader tells
   */
  ForeignFormat(String description, String start, String conversion) {
    this.description = description;
    this.start = start;
    this.conversion = conversion;
  }

  private static String python(String modules, String code) {
    return "python -c \"import " + modules + "; " + code + "\"";
  }

  private static String pandas(String call) {
    return python("pandas", "pandas." + call + ".to_csv('data.csv', index=False)");
  }

  /** The format of a file that begins so, with each byte as one character. */
  static Optional<ForeignFormat> of(String start) {
    return Arrays.stream(values())
        .filter(format -> Pattern.compile(format.start, Pattern.DOTALL).matcher(start).lookingAt())
        .findFirst();
  }

  BadInputException refusal(Location file) {
    return file.refuse(
        "is %s. Give CSV, Parquet, NetCDF, .npy or .npz. To convert it: %s",
        description, conversion.replace("FILE", file.toString()));
  }
}
