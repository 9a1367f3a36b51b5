package io.leafcast.monitor.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.schemas.internal.avro.BundledSchemas;
import io.leafcast.schemas.internal.score.Score;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.apache.avro.Schema;
import org.junit.jupiter.api.Test;

/** Scores whose reasons have no values, in a topic and in the monitor's state. */
class OlderScoresTest {
  private static final Schema FIRST = BundledSchemas.load("score-1");
  private static final List<Score.Reason> REASONS =
      List.of(new Score.Reason("amount", null, 0.75), new Score.Reason("é", null, -2));

  /** The bytes that the first schema gave. */
  private static final byte[] STORED =
      HexFormat.of()
          .parseHex(
              "0431370e026d0202000000000000d03f00000000000000000000000000000000000406"
                  + "9003000000000000000000000002040c616d6f756e74000000000000e83f04c3a900000000000000c00002000000000000f8bf00");

  @Test
  void aTopicsScoreOpensWhole() throws InterruptedException {
    byte[] prefix = AvroScoreWriter.singleObjectPrefix(FIRST);
    byte[] value =
        ByteBuffer.allocate(prefix.length + STORED.length).put(prefix).put(STORED).array();

    try (var decoder =
        new RecordDecoder(null, new Cluster(Map.of("bootstrap.servers", "127.0.0.1:1")))) {
      assertThat(decoder.score("scores", value, List.of()))
          .usingRecursiveComparison()
          .isEqualTo(score(REASONS));
    }
  }

  @Test
  void theStateHoldsBothKindsSideBySide() {
    Score withValues =
        score(List.of(new Score.Reason("amount", 412.5, 0.75), new Score.Reason("é", "DE", -2)));
    Message.Scores both =
        new PackedScores(false)
            .add(7, 1, STORED)
            .add(7, 2, AvroScoreWriter.forState().write(withValues))
            .message();

    assertThat(PackedScores.read(both))
        .usingRecursiveComparison()
        .isEqualTo(
            List.of(new PackedScores.Row(score(REASONS), 1), new PackedScores.Row(withValues, 2)));
  }

  private static Score score(List<Score.Reason> reasons) {
    var score = new Score();
    score.eventId = "17";
    score.eventTime = 7;
    score.model = "m";
    score.version = 1;
    score.release = 1;
    score.probability = 0.25;
    score.weight = 1;
    score.leaves = new int[] {3, 200};
    score.reasons = reasons;
    score.reasonsBase = -1.5;
    return score;
  }
}
