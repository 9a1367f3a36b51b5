package io.leafcast.benchmarks.internal.streams;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.kernels.PeerForest;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.model.Scorer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.avro.io.DecoderFactory;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The hand-made jobs must do the same work as Leafcast, or their speed would mean nothing. */
@Tag("slow")
class HandMadeIT {
  @Test
  @SuppressWarnings("unchecked")
  void bothGiveLeafcastsProbabilitiesInBothFormats(@TempDir Path folder) throws Exception {
    Path model = BenchmarkRows.dense(1, 500).boost(8, 4, folder.resolve("model.json"));
    Scorer scorer = BenchmarkRows.imported(model).newScorer();
    List<byte[]> json = Events.sample(WireFormat.Format.JSON).subList(0, 100);
    List<byte[]> avro = Events.sample(WireFormat.Format.AVRO).subList(0, 100);
    var mapper = new ObjectMapper();
    int width = BenchmarkRows.DENSE_WIDTH;

    for (PeerForest forest :
        List.of(PeerForest.inJava(model, width), PeerForest.inBatches(model, width))) {
      List<byte[]> fromJson = new HandMade(forest, WireFormat.Format.JSON).apply(json);
      List<byte[]> fromAvro = new HandMade(forest, WireFormat.Format.AVRO).apply(avro);

      for (int row = 0; row < json.size(); row++) {
        double expected = scorer.score(mapper.readValue(json.get(row), Map.class)).probability();
        assertThat(mapper.readTree(fromJson.get(row)).get("probability").asDouble())
            .isCloseTo(expected, within(1e-6));
        assertThat(DecoderFactory.get().binaryDecoder(fromAvro.get(row), null).readDouble())
            .isCloseTo(expected, within(1e-6));
      }
    }
  }
}
