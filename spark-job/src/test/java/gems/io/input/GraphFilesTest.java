package gems.io.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.BadInputException;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.io.text.ReadOptions;
import gems.settings.GraphSettings;
import gems.settings.Settings;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class GraphFilesTest extends Scratch {
  private static final List<String> IDS = List.of("c", "a", "b");

  private Nodes nodes(String text, Map<String, String> columns) {
    return NodeList.read(
            file("n.csv", text.replace('~', '\n')),
            ReadOptions.DEFAULT,
            columns,
            HADOOP,
            logged::add)
        .alignedTo(List.of("b", "a"), "s.csv", logged::add);
  }

  private Graph graph(String text, List<String> ids) {
    return EdgeList.read(
            file("e.txt", text.replace('~', '\n')), ReadOptions.DEFAULT, HADOOP, logged::add)
        .graph(ids, Settings.NONE, logged::add);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "id,lat,lon~a,1.5,2~b,3,359",
        "Longitude (deg);Station ID;Name;LATITUDE~2;a;North;1,5~359;b;South;3~0;unused;West;0",
        ",stop_id,stop_lat,stop_lon,height~0,a,1.5,2,7~1,b,3,359,8",
        ",lat,lng~a,1.5,2~b,3,359"
      })
  void readsNodesInTheOrderOfTheSignals(String text) {
    Nodes nodes = nodes(text, Map.of());
    assertThat(nodes.coordinates()).containsExactly(359, 3, 2, 1.5);
    assertThat(nodes.geographic()).isTrue();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "id,lat,lon~a,1,2~b,91,2!line 3, column 2 ('lat'): 91 is beyond 90",
        "id,lat,lon~a,1,2~b,,2!line 3, column 2 ('lat'): the coordinate is missing",
        "id,x,y~a,1,2~a,1,2!line 3, column 1 ('id'): the node 'a' is listed twice",
        "id,x,y~a,1,2~B,1,2!Only in s.csv: 'b'",
        "id,p,q~a,1,2~b,3,4!--node-columns",
        "a,1,2~b,3,4!has no header"
      })
  void refusesBadNodes(String text, String cause) {
    assertThatThrownBy(() -> nodes(text, Map.of()))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void takesTheColumnsThatTheUserNames() {
    Nodes nodes = nodes("a,1,2~b,3,4", Map.of("id", "1", "x", "3", "y", "2"));
    assertThat(nodes.coordinates()).containsExactly(4, 3, 2, 1);
    assertThat(nodes.geographic()).isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "source,target,weight~a,b,0.5~b,c,2",
        "Weight;To;From~0,5;b;a~2;c;b",
        "# a comment~a b 0.5~b  c\t2",
        ",from_id,to_id,cost~0,a,b,0.5~1,b,c,2",
        "left,right,tie~a,b,0.5~b,c,2",
        ",a,b,c~a,0,0.5,0~b,0.5,0,2~c,0,2,0",
        "from/to;b;c;a~a;0,5;;~b;;2;~c;inf;NA;",
        "a,b,c~0,0.5,0~0.5,0,2~0,2,0",
        "a,0,0.5,0~b,0.5,0,2~c,0,2,0",
        "1 0 2~0 1 0.5~2 0.5 1",
        ",0,1,2~0,0,0,2~1,0,0,0.5~2,2,0.5,0",
        "\"\",\"V1\",\"V2\",\"V3\"~\"1\",0,0,2~\"2\",0,0,0.5~\"3\",2,0.5,0",
        "from,to,cost~1,2,0.5~2,0,2",
        "2.0e+00 3.0e+00 0.5~3.0e+00 1.0e+00 2",
        "%%MatrixMarket matrix coordinate real symmetric~% \"a\", remark~3 3 2~3 2 .5~3 1 2e0",
        "%%MatrixMarket matrix array real symmetric~3 3~0~0~2~0~0.5~0",
        "%%MatrixMarket matrix coordinate real general~%node a~%node b~%node c~3 3 2~1 2 0.5~2 3 2"
      })
  void readsEdges(String text) {
    Graph graph = graph(text, IDS);
    assertThat(graph.neighbours()).containsExactly(2, 2, 0, 1);
    assertThat(graph.weights()).containsExactly(2, 0.5, 2, 0.5);
  }

  @Test
  void readsAMatrixWithoutIdsButNotAShortListAsOne() {
    String path = "0,1,0,0,0,0~1,0,1,0,0,0~0,1,0,1,0,0~0,0,1,0,1,0~0,0,0,1,0,1~0,0,0,0,1,0";
    assertThat(graph(path, List.of("a", "b", "c", "d", "e", "f")).neighbours())
        .containsExactly(1, 0, 2, 1, 3, 2, 4, 3, 5, 4);
    assertThat(graph("0,1,1~1,2,1~2,3,1", List.of("0", "1", "2", "3")).edges()).isEqualTo(3);
    assertThat(logged.toString()).doesNotContain("Warning", "distance");
    assertThatThrownBy(() -> graph(path.substring(36), IDS)).hasMessageContaining("A matrix needs");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "a,a,0~a,b,150~b,b,0~b,c,900!with itself is 0",
        "source,target,length_km~a,b,1.5~b,c,9!their name says so",
        "0,5,9,2~5,0,4,7~9,4,0,3~2,7,3,0!every pair has one",
        "a,b,150~b,c,900!up to 900"
      })
  void hintsThatWeightsAreDistances(String text, String reason) {
    List<String> ids = List.of("a", "b", "c", "d");
    graph(text, ids);
    assertThat(logged.toString()).contains(reason, "--edge-weights distance");
    logged.clear();
    EdgeList.read(path("e.txt"), ReadOptions.DEFAULT, HADOOP, logged::add)
        .graph(ids, Settings.NONE.with(GraphSettings.EDGE_WEIGHTS, "distance"), logged::add);
    assertThat(logged.toString()).doesNotContain("--edge-weights");
  }

  @Test
  void matchesNodesByPositionOnlyWhereAFileHasNoIds() {
    NodeList stations =
        NodeList.read(
            file("n.dat", " 4.101e+03  40.8 -84.1\n 4.107e+03  40.9 -84.6\n"),
            ReadOptions.DEFAULT,
            Map.of("lat", "2", "lon", "3"),
            HADOOP,
            logged::add);
    assertThat(stations.alignedTo(List.of("4107", "4101"), "s", logged::add).coordinates())
        .containsExactly(-84.6, 40.9, -84.1, 40.8);
    assertThat(logged).isEmpty();
    Nodes counted = stations.alignedTo(List.of("0", "1"), "s", logged::add);
    assertThat(counted.ids()).containsExactly("0", "1");
    assertThat(counted.coordinates()).containsExactly(-84.1, 40.8, -84.6, 40.9);
    assertThat(logged.toString()).contains("matched by position");
    assertThatThrownBy(() -> stations.alignedTo(List.of("a", "b"), "s", logged::add))
        .hasMessageContaining("id=none");
    assertThat(nodes("lat,lon~1,2~3,4", Map.of()).coordinates()).containsExactly(2, 1, 4, 3);
    assertThat(nodes("id,x,y~p,1,2~q,3,4", Map.of("id", "none")).coordinates())
        .containsExactly(1, 2, 3, 4);
  }

  @ParameterizedTest
  @ValueSource(strings = {"317,42,9,1200", "317~42~9~1200", "id~317~42~9~1200"})
  void readsABareListOfIds(String text) {
    String path = file("ids.txt", text.replace('~', '\n'));
    assertThat(NodeList.read(path, ReadOptions.DEFAULT, Map.of(), HADOOP, logged::add).ids())
        .containsExactly("317", "42", "9", "1200");
  }

  @Test
  void aFirstLineIsAnEdgeIfItJoinsNodes() {
    assertThat(graph("a,b~b,c", IDS).edges()).isEqualTo(2);
    assertThat(graph("left,right~b,c", IDS).edges()).isEqualTo(1);
    assertThat(graph("source,target~", IDS).edges()).isZero();
  }

  @Test
  void rowsOfAMatrixAreTheNumberedNodes() {
    String matrix = "%%MatrixMarket matrix coordinate pattern general~3 3 1~1 2";
    assertThat(graph(matrix, List.of("2", "1", "0")).neighbours()).containsExactly(2, 1);
    assertThat(graph(matrix, List.of("1", "3", "2")).neighbours()).containsExactly(2, 0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "source,target,weight~a,b,1~b,c,-1!line 3, column 3 ('weight'): the weight -1 is negative",
        "source,target,weight~a,b,NaN!line 2, column 3",
        "source,target,weight~a,b,Infinity!line 2, column 3",
        "source,target~a,z!'z'",
        "source,target~a,!line 2, column 2",
        "source,target,p,q~a,b,1,2!--edge-columns",
        "%%MatrixMarket matrix coordinate real general~3 3 2~1 2 1!ends after 1",
        "%%MatrixMarket matrix coordinate real general~3 3 1~1 4 1!line 3: the column must be from 1 to 3",
        "%%MatrixMarket matrix coordinate real general~3 3 1~1 2 -1!line 3: the weight",
        "%%MatrixMarket matrix coordinate real general~4 4 0!there are 3 nodes",
        "%%MatrixMarket matrix coordinate real general~3 3 99999999999!200,000,000",
        "%%MatrixMarket matrix coordinate complex general~3 3 0!complex"
      })
  void refusesBadEdges(String text, String cause) {
    assertThatThrownBy(() -> graph(text, IDS))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("e.txt", cause);
  }
}
