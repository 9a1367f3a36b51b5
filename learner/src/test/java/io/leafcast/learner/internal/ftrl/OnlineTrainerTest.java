package io.leafcast.learner.internal.ftrl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.model.internal.file.WeightsFile;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Score;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OnlineTrainerTest {
  private static final CompiledModel MODEL = new CompiledModel(RandomModels.small(1));
  private static final LinearLayer LAYER = MODEL.definition().linear();
  private static final OnlineTrainer.Settings SETTINGS =
      new OnlineTrainer.Settings(500, 0.3, 3, 0.3);

  private final SplittableRandom random = new SplittableRandom(1);
  private final Scorer scorer = new Model(MODEL.definition()).newScorer();

  private Score example(double rate) {
    Map<String, Object> event = RandomModels.event(random);
    Prediction prediction = scorer.score(event);
    var example = new Score();
    example.leaves = prediction.leaves();
    example.margin = prediction.margin();
    example.label = random.nextDouble() < rate ? 1 : 0;
    example.weight = 1;
    example.features = new FlatFields();
    event.forEach(example.features::put);
    return example;
  }

  private List<GateResult> learn(OnlineTrainer lesson, int count, double rate) {
    return IntStream.range(0, count)
        .mapToObj(i -> lesson.learn(example(rate), LAYER, LAYER))
        .flatMap(Optional::stream)
        .toList();
  }

  @ParameterizedTest
  @CsvSource({
    "3000,0,collapsed",
    "3130,0,collapsed",
    "3400,0,collapsed",
    "3499,0,collapsed",
    "3250,0.95,jumped"
  })
  void noWeightsThatSawBadLabelsAreEverOffered(int sound, double badRate, String word) {
    var lesson = new OnlineTrainer(MODEL, SETTINGS, 0.2);
    var offered = new ArrayList<>(learn(lesson, sound, 0.2));
    offered.addAll(learn(lesson, 3000, badRate));

    assertThat(offered).isNotEmpty().allMatch(verdict -> verdict.learnt() <= sound);
    assertThat(lesson.alarm().orElseThrow()).contains(word);
    assertThat(learn(lesson, 3000, 0.2)).isNotEmpty();
    assertThat(lesson.alarm()).isEmpty();
  }

  @Test
  void featureWeightsMoveOnlyWhereExamplesCarryFeatures() {
    var lesson = new OnlineTrainer(MODEL, SETTINGS, 0.2);
    Score bare = example(1);
    bare.features = null;
    lesson.learn(bare, LAYER, LAYER);
    assertThat(lesson.layer().terms()).usingRecursiveComparison().isEqualTo(LAYER.terms());
    assertThat(lesson.layer().leafWeights()).isNotEqualTo(LAYER.leafWeights());

    learn(lesson, 10, 1);
    assertThat(lesson.layer().terms()).usingRecursiveComparison().isNotEqualTo(LAYER.terms());
  }

  /** Both checkpoints hold the same learning, and the weights are those that it had reached. */
  @ParameterizedTest
  @CsvSource({"checkpoint-1, 2147483647", "checkpoint-2, 5"})
  void anEarlierCheckpointAndWeightsOfFormat1OpenWhole(String file, int lastRelease)
      throws IOException {
    Path formats = Path.of("src/test/resources/formats");

    Model parent = Model.load(formats.resolve("parent.avro"));
    Checkpoint saved = Checkpoint.load(formats.resolve(file)).orElseThrow();
    var lesson = new OnlineTrainer(parent.compiled(), SETTINGS, Double.NaN);
    lesson.read(new AvroInput(saved.trainerState()));
    ModelDefinition child =
        WeightsFile.read(
            Files.readAllBytes(formats.resolve("weights-1")), parent.definition(), "the fixture");

    assertThat(List.of(saved.topicId(), saved.offsets(), saved.release(), saved.version()))
        .isEqualTo(List.of("topic", Map.of(0, 1200L), 2, 1));
    assertThat(saved.lastRelease()).isEqualTo(lastRelease);
    assertThat(child.provenance().rows()).containsEntry("online", 1200L);
    assertThat(child.linear())
        .usingRecursiveComparison()
        .isEqualTo(lesson.layer())
        .isNotEqualTo(parent.definition().linear());
  }

  @Test
  void aDamagedCheckpointIsRefusedWithTheCure(@TempDir Path folder) throws IOException {
    Path file = folder.resolve("checkpoint");
    new Checkpoint("topic", Map.of(0, 1L), 1, 1, new byte[9], 1).save(file);
    byte[] whole = Files.readAllBytes(file);
    for (int length = 0; length < whole.length; length++) {
      Files.write(file, Arrays.copyOf(whole, length));
      assertThatThrownBy(() -> Checkpoint.load(file))
          .hasMessageContainingAll("is damaged", "--from now");
    }
  }

  @Test
  void aCheckpointOfFormat3OpensWholeWithItsAverageAndItsCandidate() {
    Path formats = Path.of("src/test/resources/formats");
    Checkpoint saved = Checkpoint.load(formats.resolve("checkpoint-3")).orElseThrow();
    var trainer =
        new OnlineTrainer(
            Model.load(formats.resolve("parent.avro")).compiled(), SETTINGS, Double.NaN);

    trainer.read(new AvroInput(saved.trainerState()));

    assertThat(List.of(saved.offsets(), saved.lastRelease()))
        .isEqualTo(List.of(Map.of(0, 1200L), 5));
    assertThat(trainer.progress()).isEqualTo("it needs 300 more examples to measure the candidate");
    assertThat(stateOf(trainer)).isEqualTo(saved.trainerState());
  }

  @Test
  void restartsAtAnyMomentChangeNeitherTheVerdictsNorTheState() {
    var unbroken = new OnlineTrainer(MODEL, SETTINGS, 0.2);
    var restarted = new OnlineTrainer(MODEL, SETTINGS, 0.2);
    var expected = new ArrayList<GateResult>();
    var found = new ArrayList<GateResult>();
    for (int i = 0; i < 9000; i++) {
      Score example = example(i / 1000 == 4 ? 0 : 0.2);
      unbroken.learn(example, LAYER, LAYER).ifPresent(expected::add);
      restarted.learn(example, LAYER, LAYER).ifPresent(found::add);
      if (random.nextInt(50) == 0) {
        byte[] state = stateOf(restarted);
        restarted = new OnlineTrainer(MODEL, SETTINGS, Double.NaN);
        restarted.read(new AvroInput(state));
      }
    }

    assertThat(found).hasSizeGreaterThan(4).usingRecursiveComparison().isEqualTo(expected);
    assertThat(stateOf(restarted)).isEqualTo(stateOf(unbroken));
  }

  private static byte[] stateOf(OnlineTrainer trainer) {
    var state = new AvroOutput();
    trainer.write(state);
    return state.toByteArray();
  }

  @Test
  void aNewLearningRateKeepsTheWeightsAndChangesTheNextStep() {
    var first = new OnlineTrainer(MODEL, SETTINGS, 0.2);
    learn(first, 300, 0.2);
    var slower = new OnlineTrainer(MODEL, new OnlineTrainer.Settings(500, 0.003, 3, 0.3), 0.2);
    slower.read(new AvroInput(stateOf(first)));
    double before = first.layer().bias();
    assertThat(slower.layer().leafWeights())
        .containsExactly(first.layer().leafWeights(), within(1e-12));

    Score next = example(1);
    first.learn(next, LAYER, LAYER);
    slower.learn(next, LAYER, LAYER);

    assertThat((first.layer().bias() - before) / (slower.layer().bias() - before))
        .isBetween(50.0, 200.0);
  }

  @Test
  void anExampleOfOtherTreesIsScoredAgainFromItsFeatures() {
    var trainer = new OnlineTrainer(MODEL, SETTINGS, 0.2);
    Score example = example(1);
    int[] leaves = example.leaves;
    example.leaves = new int[] {99};

    assertThat(trainer.rescore(example)).isTrue();
    assertThat(example.leaves).isEqualTo(leaves);
    example.features = null;
    assertThat(trainer.rescore(example)).isFalse();
  }
}
