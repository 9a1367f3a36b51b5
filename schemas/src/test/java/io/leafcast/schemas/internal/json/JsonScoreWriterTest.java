package io.leafcast.schemas.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.schemas.internal.avro.BundledSchemas;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import java.io.IOException;
import java.util.List;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

public class JsonScoreWriterTest {
  private final JsonScoreWriter writer = new JsonScoreWriter();

  public static Score plain() {
    var score = new Score();
    score.eventId = "clicks.events-0-7";
    score.eventTime = 1_700_000_000_000L;
    score.model = "clicks";
    score.version = 2;
    score.release = 3;
    score.probability = 0.25;
    score.margin = -1.5;
    score.treeProbability = 0.5;
    score.leaves = new int[] {4, 0};
    score.scoringNanos = 900;
    score.lagMillis = 12;
    score.missing = 1;
    return score;
  }

  public static Score full() {
    Score score = plain();
    score.flags = Flag.REVOKED.bit() | Flag.LATE_RELEASE.bit();
    score.label = 1;
    score.weight = 2;
    score.logLoss = 1.25;
    score.oneHot = new int[] {4, 9};
    score.features =
        new JsonEvent("{\"a\\\"\":1,\"b\":null,\"c\":\"<é>\",\"d\":0.5,\"e\":true}".getBytes(UTF_8))
            .fields();
    return score;
  }

  @Test
  void writesPlainJsonWithoutTheFieldsItDoesNotHave() {
    writer.write(full());

    assertThat(new String(writer.write(plain()), UTF_8).replace('"', '\''))
        .isEqualTo(
            "{'eventId':'clicks.events-0-7','eventTime':1700000000000,'model':'clicks',"
                + "'version':2,'release':3,'probability':0.25,'margin':-1.5,'prediction':0,"
                + "'treeProbability':0.5,'leaves':[4,0],'flags':[],"
                + "'metrics':{'scoringNanos':900,'lagMillis':12,'missing':1,'unseen':0}}");
  }

  @Test
  void writesTheFieldsOfTheSchemaInItsOrder() throws IOException {
    JsonNode json = new ObjectMapper().readTree(writer.write(full()));

    Schema schema = BundledSchemas.load("score");
    assertThat(names(schema)).containsSubsequence((Iterable<String>) json::fieldNames);
    assertThat(names(schema.getField("metrics").schema()))
        .containsExactlyElementsOf(json.get("metrics")::fieldNames);
    assertThat(json.get("flags")).hasToString("[\"revoked\",\"late-release\"]");
    assertThat(json.get("features"))
        .hasToString("{\"a\\\"\":1,\"b\":null,\"c\":\"<é>\",\"d\":0.5,\"e\":true}");
  }

  private static List<String> names(Schema record) {
    return record.getFields().stream().map(Schema.Field::name).toList();
  }
}
