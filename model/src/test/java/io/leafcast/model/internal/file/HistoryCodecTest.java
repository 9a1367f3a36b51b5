package io.leafcast.model.internal.file;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.io.IOException;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class HistoryCodecTest {
  private final ModelDefinition model =
      ModelFile.read(getClass().getResourceAsStream("/formats/model-6.avro"), 0, "fixture");
  private final HistoryDefinition stored = requireNonNull(model.features().history());
  private final List<HistoryDefinition> editions =
      List.of(
          stored,
          stored.withSimultaneous(true),
          stored.withRules(stored.rules().withEdition(ValueRules.Edition.THIRD)));

  HistoryCodecTest() throws IOException {}

  /** The numbers are those of the release that wrote the fixture. */
  @Test
  void aStoredDefinitionKeepsItsBytesAndItsIds() {
    var out = new AvroOutput();
    HistoryCodec.write(stored, out);

    assertThat(Hashes.of(out.toByteArray())).isEqualTo(8523261698906319387L);
    assertThat(HistoryCodec.ids(stored))
        .startsWith(-1400210140637283616L, 9186891289076574708L)
        .endsWith(8790589240844744691L);
  }

  @Test
  void aFileOfFormat7KeepsItsKeyRulesItsIdsAndItsFittedRows() throws IOException {
    ModelDefinition seventh =
        ModelFile.read(getClass().getResourceAsStream("/formats/model-7.avro"), 0, "fixture");
    HistoryDefinition history = requireNonNull(seventh.features().history());

    assertThat(history.simultaneous()).isTrue();
    assertThat(requireNonNull(history.keyRule("card")).spell("109.0")).isEqualTo("000109");
    assertThat(HistoryCodec.ids(history)).containsExactly(208738516637413374L);
    assertThat(seventh.provenance().fittedRows()).isNotEmpty();
  }

  @Test
  void aFileOfFormat8KeepsTheFamilyOfWhichItUsesAPart() throws IOException {
    ModelDefinition eighth =
        ModelFile.read(getClass().getResourceAsStream("/formats/model-8.avro"), 0, "fixture");

    assertThat(eighth.features().history().names()).contains("mean(amount) by card over 1d");
    assertThat(HistoryCodec.ids(eighth.historyFamily()))
        .hasSizeGreaterThan(eighth.features().history().features().size())
        .contains(HistoryCodec.ids(eighth.features().history()));
    assertThat(ModelFile.read(ModelFile.write(eighth), "again").historyFamily())
        .isEqualTo(eighth.historyFamily());
  }

  @Test
  void aFileOfFormat9KeepsTheTimeOfItsLabelsWhichOnlyLabelFeaturesHaveInTheirIds()
      throws IOException {
    HistoryDefinition history =
        ModelFile.read(getClass().getResourceAsStream("/formats/model-9.avro"), 0, "fixture")
            .historyFamily();
    var out = new AvroOutput();
    HistoryCodec.write(history, out);

    assertThat(HistoryCodec.read(new AvroInput(out.toByteArray()))).isEqualTo(history);
    assertThat(history.labelTime()).isEqualTo("known");
    long[] without = HistoryCodec.ids(history.withLabelTime(null));
    assertThat(HistoryCodec.ids(history)).doesNotContain(without[0]).contains(without[1]);
  }

  @Test
  void otherRulesGiveOtherIds() {
    assertThat(editions.stream().flatMapToLong(each -> LongStream.of(HistoryCodec.ids(each))))
        .doesNotHaveDuplicates();
  }

  @Test
  void definitionsOfEveryEditionAreReadFromOnePlan() {
    var out = new AvroOutput();
    out.writeList(editions, each -> HistoryCodec.write(each, out));

    assertThat(new AvroInput(out.toByteArray()).readList(HistoryCodec::read)).isEqualTo(editions);
  }

  @Test
  void aModelKeepsItsHistorysRulesApartFromItsOwn() {
    for (HistoryDefinition history : editions) {
      byte[] file = ModelFile.write(model.with(model.features().withHistory(history)));

      assertThat(ModelFile.read(file, "m").features())
          .returns(history, features -> features.history())
          .returns(ValueRules.Edition.SECOND, features -> features.rules().edition());
    }
  }
}
