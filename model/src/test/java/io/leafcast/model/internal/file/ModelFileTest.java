package io.leafcast.model.internal.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.LeafcastException;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Provenance.Distribution;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.model.internal.definition.Review;
import io.leafcast.model.internal.definition.Review.Estimate;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.bytes.MalformedException;
import io.leafcast.schemas.internal.event.MapEvent;
import io.leafcast.schemas.internal.json.JsonEvent;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericDatumWriter;
import org.apache.avro.generic.GenericRecord;
import org.apache.avro.io.EncoderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

class ModelFileTest {
  static ModelDefinition withProvenance() {
    ModelDefinition model = RandomModels.rich(7, 10, 4);
    var shares = new Distribution(new double[] {0.5}, new double[] {0.25, 0.5}, 0.25);
    var provenance =
        new Provenance(
            Map.of("depth", "4"),
            "abc",
            Map.of("training", 100L),
            0.2,
            Map.of("trees", new QualityMetrics(20, 4, 0.7, 0.4, 0.9, 1.01)),
            shares,
            new double[model.forest().leafCount()],
            Map.of("n0", shares),
            new Review("older rows", Map.of("auc", new Estimate(0.7, 0.6, 0.8)), List.of("a leak")),
            new long[0],
            null);
    LinearLayer linear = model.linear();
    double[] means = new SplittableRandom(1).doubles(linear.terms().size()).toArray();
    return new ModelDefinition(
        model.features(),
        model.forest(),
        new LinearLayer(linear.bias(), linear.leafWeights(), linear.terms(), means),
        model.label(),
        0.3,
        provenance);
  }

  @Property(tries = 30, seed = "1")
  void readsBackToTheSameBytes(@ForAll long seed) {
    byte[] file = ModelFile.write(RandomModels.rich(seed, 10, 4));

    assertThat(ModelFile.write(ModelFile.read(file, "m"))).isEqualTo(file);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void avroItselfReadsTheFileAndEncodesTheSameRecord(boolean withValueRules) throws IOException {
    ModelDefinition model = withProvenance();
    if (withValueRules) {
      var columns = new ArrayList<>(model.features().columns());
      columns.set(0, new Column.Time(columns.get(0).name(), TimeFormat.parse("dd/MM/yyyy"), true));
      model =
          model.with(
              model
                  .features()
                  .withRules(ValueRules.DEFAULT.withArrayLengths(Map.of("v", 3)))
                  .with(columns));
    }
    var file = new ByteArrayInputStream(ModelFile.write(model));
    try (var avro = new DataFileStream<GenericRecord>(file, new GenericDatumReader<>())) {
      GenericRecord record = avro.next();
      var again = new ByteArrayOutputStream();
      new GenericDatumWriter<GenericRecord>(avro.getSchema())
          .write(record, EncoderFactory.get().directBinaryEncoder(again, null));

      assertThat(record.get("threshold")).isEqualTo(0.3);
      assertThat(record.get("provenance").toString()).contains("\"normalizedEntropy\": 0.9");
      assertThat(again.size()).isEqualTo(ModelCodec.encode(model).length);
      assertThat(ModelFile.write(ModelCodec.decode(again.toByteArray())))
          .isEqualTo(ModelFile.write(model));
    }
  }

  static IntStream formats() {
    return IntStream.rangeClosed(1, ModelFile.FORMAT);
  }

  @ParameterizedTest
  @MethodSource("formats")
  void aFileOfEachFormatScoresAsItDidWhenItWasWritten(int format) throws IOException {
    assertScoresAsRecorded(ModelFile.read(fixture(format, ".avro"), "fixture"), format);
  }

  @ParameterizedTest
  @MethodSource("formats")
  void aFileOfEachFormatIsSavedInTodaysWithItsRulesAndScores(int format) throws IOException {
    ModelDefinition stored = ModelFile.read(fixture(format, ".avro"), "fixture");

    byte[] saved = ModelFile.write(stored);

    assertThat(new String(saved, UTF_8)).containsPattern("leafcast.format." + ModelFile.FORMAT);
    Features again = ModelFile.read(saved, "saved").features();
    assertThat(again.rules()).isEqualTo(stored.features().rules());
    // The fixture of format 5 has new transforms, and no rules for values.
    assertThat(again.rules().legacy()).isEqualTo(format < 4 || format == 5);
    assertThat(again.history()).isEqualTo(stored.features().history());
    assertScoresAsRecorded(ModelFile.read(saved, "saved"), format);
  }

  private byte[] fixture(int format, String ending) throws IOException {
    try (var in = getClass().getResourceAsStream("/formats/model-" + format + ending)) {
      return in.readAllBytes();
    }
  }

  private void assertScoresAsRecorded(ModelDefinition definition, int format) throws IOException {
    var model = new Model(definition);
    List<String> lines = new String(fixture(format, ".jsonl"), UTF_8).lines().toList();
    assertThat(lines).hasSize(20);
    for (String line : lines) {
      JsonNode json = new ObjectMapper().readTree(line);
      FeatureRow row = model.compiled().newRow(null);
      row.read(new JsonEvent(json.get("event").toString().getBytes(UTF_8)));
      RowScorer scorer = model.compiled().newScorer();
      scorer.score(row.slots());
      assertThat(scorer.probability()).isEqualTo(json.get("probability").asDouble());
      assertThat(Arrays.toString(scorer.leaves()).replace(" ", ""))
          .isEqualTo(json.get("leaves").toString());
    }
    assertThat(model.definition().provenance().rows()).containsEntry("training", 100L);
  }

  @Test
  void refusesAFileCutAnywhere() {
    byte[] file = ModelFile.write(RandomModels.of(1, 1, 2));
    for (int length = 0; length < file.length; length++) {
      byte[] cut = Arrays.copyOf(file, length);
      assertThatThrownBy(() -> ModelFile.read(cut, "m.avro"))
          .isExactlyInstanceOf(LeafcastException.class)
          .hasMessageStartingWith("m.avro is ");
    }
  }

  @Test
  void refusesAFileWithAnyByteChanged() {
    byte[] file = ModelFile.write(RandomModels.of(1, 1, 2));
    for (int at = 0; at < file.length; at++) {
      byte[] changed = file.clone();
      changed[at] ^= 0x55;
      assertThatThrownBy(() -> ModelFile.read(changed, "m.avro"), "byte %d", at)
          .isExactlyInstanceOf(LeafcastException.class);
    }
  }

  @Property(tries = 3000, seed = "2")
  void aDamagedRecordIsRefusedOrScoresFinitely(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    ModelDefinition whole = RandomModels.rich(seed % 4, 3, 3);
    byte[] record = ModelCodec.encode(whole);
    for (int hits = 1 + random.nextInt(2); hits > 0; hits--) {
      record[random.nextInt(record.length)] = (byte) random.nextInt(256);
    }
    CompiledModel model;
    try {
      model = new CompiledModel(ModelCodec.decode(record));
    } catch (MalformedException refused) {
      return;
    }
    FeatureRow row = model.newRow(null);
    row.read(new MapEvent(RandomModels.event(random)));
    RowScorer scorer = model.newScorer();
    scorer.score(row.slots());
    assertThat(scorer.margin()).isFinite();
  }

  @Test
  void namesTheFormatItFoundAndTheOnesItReads() {
    byte[] file = header(Map.of("leafcast.format", "99"));

    assertThatThrownBy(() -> ModelFile.read(file, "m"))
        .hasMessageContaining("model format 99, and this Leafcast reads formats up to");
  }

  @Test
  void refusesARecordPastTheLimitFromItsHeader() {
    byte[] file = header(Map.of("leafcast.format", "1", "leafcast.size", "9000000000"));

    assertThatThrownBy(() -> ModelFile.read(file, "m")).hasMessageContaining("limit of 512 MiB");
  }

  @Test
  void refusesPartsThatDoNotFit() {
    ModelDefinition model = RandomModels.small(1);
    Tree stray = new Tree.Builder().atMost(99, 0, true, 0, 0).leaf(0, 0).leaf(0, 0).build();
    var forest = new Forest(0, List.of(stray));

    assertThatThrownBy(
            () ->
                new ModelDefinition(
                    model.features(),
                    forest,
                    LinearLayer.of(forest),
                    null,
                    0.5,
                    Provenance.UNKNOWN))
        .hasMessageContaining("slot 99");
    assertThatThrownBy(() -> new LinearLayer(0, new double[] {Double.NaN}, List.of()))
        .hasMessage("a leaf's weight is NaN");
    assertThatThrownBy(() -> new Tree.Builder().atMost(0, 0, true, 0, 0).leaf(0, 0).build())
        .hasMessageContaining("ends before its last leaf");
  }

  private static byte[] header(Map<String, String> entries) {
    var out = new AvroOutput().writeFixed(new byte[] {'O', 'b', 'j', 1});
    return out.writeMap(entries, out::writeString).toByteArray();
  }
}
