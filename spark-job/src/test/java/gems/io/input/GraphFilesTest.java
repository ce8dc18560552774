package gems.io.input;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import gems.data.BadInputException;
import gems.graph.Graph;
import gems.graph.Nodes;
import gems.io.text.ReadOptions;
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
