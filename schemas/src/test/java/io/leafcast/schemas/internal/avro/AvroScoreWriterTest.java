package io.leafcast.schemas.internal.avro;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.json.JsonScoreReader;
import io.leafcast.schemas.internal.json.JsonScoreWriter;
import io.leafcast.schemas.internal.json.JsonScoreWriterTest;
import io.leafcast.schemas.internal.score.Score;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.apache.avro.Schema;
import org.apache.avro.SchemaCompatibility;
import org.apache.avro.generic.GenericData;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.message.BinaryMessageDecoder;
import org.junit.jupiter.api.Test;

class AvroScoreWriterTest {
  private final AvroScoreWriter writer = new AvroScoreWriter(AvroScoreWriter.singleObjectPrefix());

  @Test
  void avroItselfReadsWhatTheJsonHolds() throws IOException {
    var avro = new BinaryMessageDecoder<GenericRecord>(GenericData.get(), AvroScoreWriter.schema());
    var json = new ObjectMapper();
    for (Score score : List.of(JsonScoreWriterTest.full(), JsonScoreWriterTest.plain())) {
      var read = (ObjectNode) json.readTree(avro.decode(writer.write(score)).toString());
      read.removeNulls();
      ((ObjectNode) read.get("metrics")).removeNulls();

      assertThat(read).isEqualTo(json.readTree(new JsonScoreWriter().write(score)));
    }
  }

  @Test
  void bothReadersGiveBackAllThatWasWritten() {
    Score full = JsonScoreWriterTest.full();
    full.reasons =
        List.of(
            new Score.Reason("a", 2.5, -0.5),
            new Score.Reason("b", "é", 1),
            new Score.Reason("c", null, 0.5));
    full.reasonsBase = 2;
    full.shadow = new Score.Shadow(3, 0.25, -1.1, 1, IntStream.range(0, 700).toArray());
    var json = new JsonScoreWriter();
    for (Score score : List.of(full, JsonScoreWriterTest.plain())) {
      byte[] text = json.write(score);
      Score ofAvro =
          AvroScoreReader.read(new AvroInput(new AvroScoreWriter(new byte[0]).write(score)));

      assertThat(json.write(ofAvro)).isEqualTo(text);
      assertThat(json.write(JsonScoreReader.read(text).orElseThrow())).isEqualTo(text);
      for (int length = 0; length < text.length; length++) {
        assertThat(JsonScoreReader.read(Arrays.copyOf(text, length))).isEmpty();
      }
    }
  }

  @Test
  void passingOverLeavesAndFeaturesChangesNoOtherField() {
    var random = new SplittableRandom(1);
    var plain = new AvroScoreWriter(new byte[0]);
    for (int round = 0; round < 500; round++) {
      Score score = JsonScoreWriterTest.full();
      int[] leaves = random.ints(round % 40).map(leaf -> leaf >>> random.nextInt(32)).toArray();
      score.leaves = leaves;
      score.shadow = new Score.Shadow(3, 0.25, random.nextDouble(), 1, leaves);
      score.features = new FlatFields();
      for (Object value : Arrays.asList(null, true, random.nextLong(), 0.5, "é".repeat(round))) {
        score.features.put("of " + value, value);
      }
      var in = new AvroInput(plain.write(score));

      Score read = AvroScoreReader.readWithoutLeavesAndFeatures(in);

      assertThat(in.remaining()).isZero();
      score.leaves = new int[0];
      score.features = null;
      score.shadow = new Score.Shadow(3, 0.25, score.shadow.margin(), 1, score.leaves);
      assertThat(plain.write(read)).isEqualTo(plain.write(score));
    }
  }

  @Test
  void metricsOfEitherSchemaCanBeReadByTheOther() {
    List<Schema> both = List.of(BundledSchemas.load("metrics-1"), BundledSchemas.load("metrics"));

    for (int reader = 0; reader < 2; reader++) {
      assertThat(
              SchemaCompatibility.checkReaderWriterCompatibility(
                      both.get(reader), both.get(1 - reader))
                  .getResult()
                  .getIncompatibilities())
          .isEmpty();
    }
  }

  @Test
  void theFastPathReadsAChangedScoreAsJacksonDoes() {
    var random = new SplittableRandom(1);
    var writer = new JsonScoreWriter();
    Score wide = JsonScoreWriterTest.plain();
    wide.leaves = new int[] {0, 17, 123_456, 5};
    int compared = 0;
    for (int round = 0; round < 20_000; round++) {
      byte[] text = writer.write(round % 2 == 0 ? wide : JsonScoreWriterTest.full());
      text[random.nextInt(text.length)] = (byte) "0179-.,\"]} eE\\x".charAt(random.nextInt(15));
      // A leading space keeps it from the fast path.
      Optional<Score> slow =
          JsonScoreReader.read((" " + new String(text, ISO_8859_1)).getBytes(ISO_8859_1));
      if (slow.isPresent()) {
        compared++;
        assertThat(writer.write(JsonScoreReader.read(text).orElseThrow()))
            .isEqualTo(writer.write(slow.get()));
      }
    }
    assertThat(compared).isGreaterThan(5000);
  }
}
