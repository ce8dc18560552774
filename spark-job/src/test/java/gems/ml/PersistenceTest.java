package gems.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import gems.cli.Run;
import gems.spark.TestSpark;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.apache.hadoop.fs.FSDataOutputStream;
import org.apache.hadoop.fs.RawLocalFileSystem;
import org.apache.hadoop.util.Progressable;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.Normalizer;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PersistenceTest {
  @TempDir Path folder;

  @Test
  void aPipelineAndItsModelLoadAsTheyWereSaved() throws IOException {
    Dataset<Row> frame = Frames.of(Frames.SIGNALS);
    Gems gems =
        Frames.estimator()
            .setCoordinates(Frames.PLACES, false)
            .setNodeIds(Frames.IDS)
            .setCodesCol("x");
    new Pipeline()
        .setStages(
            new PipelineStage[] {gems, new Normalizer().setInputCol("x").setOutputCol("unit")})
        .save(folder + "/pipeline");
    PipelineModel fitted = Pipeline.load(folder + "/pipeline").fit(frame);
    assertThat(Frames.atoms((GemsModel) fitted.stages()[0]))
        .isEqualTo(Frames.atoms(Frames.model()));
    fitted.save(folder + "/fitted");
    PipelineModel loaded = PipelineModel.load(folder + "/fitted");
    assertThat(loaded.stages()[0].uid()).isEqualTo(gems.uid());
    assertThat(loaded.transform(frame).collectAsList())
        .isEqualTo(fitted.transform(frame).collectAsList());
  }

  @Test
  void theCommandLineReadsASavedModel() throws IOException {
    Frames.model().save(folder + "/model");
    Path signals =
        Frames.csv(
            folder.resolve("signals.csv"),
            String.join(",", Frames.IDS),
            Arrays.stream(Frames.SIGNALS).map(Frames::joined));
    String json =
        Run.gems(
                "evaluate",
                "--model",
                folder + "/model",
                "--signals",
                signals,
                "--sparsity=3",
                "--json")
            .succeeds()
            .out();
    assertThat(new ObjectMapper().readTree(json).at("/errors/0/rmse").asDouble())
        .isCloseTo(
            new GemsEvaluator().evaluate(Frames.model().transform(Frames.of(Frames.SIGNALS))),
            within(1e-7));
  }

  @Test
  void aFailedOverwriteKeepsTheOldModel() throws IOException {
    String path = folder + "/model";
    Frames.model().setCodesCol("old").save(path);
    GemsModel next = Frames.model().setCodesCol("new");
    TestSpark.context().hadoopConfiguration().set("fs.full.impl", FullDisk.class.getName());
    assertThatThrownBy(() -> next.save(path)).hasMessageContaining("overwrite()");
    assertThatThrownBy(() -> next.write().overwrite().save("full://" + path))
        .hasMessageContaining("No space");
    assertThatThrownBy(() -> new Gems().write().overwrite().save(path))
        .hasMessageContaining("never overwritten");
    assertThat(DeclaredParams.column(GemsModel.load(path), "codesCol")).isEqualTo("old");
    next.write().overwrite().save(path);
    assertThat(DeclaredParams.column(GemsModel.load(path), "codesCol")).isEqualTo("new");
  }

  @Test
  void refusesMetadataThatItCannotUseAndStoresNoPassword() throws IOException {
    Frames.spark();
    String path = folder + "/stage";
    Path file = Path.of(path, "metadata", "part-00000");
    new Gems().setAtoms(4).setParam("checkpoint", "s3a://me:made-up@bucket/x").save(path);
    assertThat(file).content().contains("@bucket/x").doesNotContain("made-up");
    assertThatThrownBy(() -> GemsEvaluator.load(path)).hasMessageContaining("'gems.ml.Gems', not");
    Files.writeString(file, Files.readString(file).replace("atoms", "quarks"));
    assertThatThrownBy(() -> Gems.load(path)).hasMessageContaining("Param 'quarks'");
    Files.writeString(file, "{\"cla");
    assertThatThrownBy(() -> Gems.load(path)).hasMessageContaining("damaged");
  }

  /** The local disk, on which no file can be created. */
  public static final class FullDisk extends RawLocalFileSystem {
    @Override
    public URI getUri() {
      return URI.create("full:///");
    }

    @Override
    public FSDataOutputStream create(
        org.apache.hadoop.fs.Path path,
        boolean overwrite,
        int buffer,
        short copies,
        long block,
        Progressable progress)
        throws IOException {
      throw new IOException("No space left on device");
    }
  }
}
