package io.leafcast.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.model.internal.math.Hashes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.CharRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ModelTest {
  @TempDir Path folder;

  private final Model model = new Model(RandomModels.small(1));

  @Test
  void scoresTheSameAfterSavingAndLoading() {
    Path file = folder.resolve("new/folder/model.avro");
    Map<String, Object> event = RandomModels.event(new SplittableRandom(1));

    model.save(file);
    Model loaded = Model.load(file);

    assertThat(loaded.columns()).containsExactly("n0", "n1", "n2", "n3", "c0", "c1", "c2");
    assertThat(loaded.newScorer().score(event))
        .usingRecursiveComparison()
        .isEqualTo(model.newScorer().score(event));
  }

  @Test
  void aPredictionKeepsItsLeavesWhenTheScorerMovesOn() {
    Scorer scorer = model.newScorer();
    Prediction first = scorer.score(Map.of("n0", -9, "n1", -9, "n2", -9, "c0", "v0"));
    int[] leaves = first.leaves();

    Prediction second = scorer.score(Map.of("n0", 9, "n1", 9, "n2", 9, "c0", "v1"));

    assertThat(first.leaves()).isEqualTo(leaves).isNotEqualTo(second.leaves());
  }

  @Test
  void aFailedWriteLeavesNothingBehind() throws IOException {
    Path tooLong = folder.resolve("m".repeat(300));

    assertThatThrownBy(() -> model.save(tooLong)).hasMessageStartingWith("cannot write");
    assertThatThrownBy(() -> model.save(folder)).hasMessageContaining("it is a folder");
    try (Stream<Path> left = Files.list(folder)) {
      assertThat(left).isEmpty();
    }
  }

  @Test
  void saysWhatIsWrongWithAFileThatIsNoModel() throws IOException {
    Path data = Files.writeString(folder.resolve("clicks.csv"), "a,b\n1,2\n");

    assertThatThrownBy(() -> Model.load(data)).hasMessageContaining("is not a Leafcast model");
    assertThatThrownBy(() -> Model.load(folder.resolve("none")))
        .hasMessageContaining("no such file");
  }

  @Test
  void isReadFromBytesAndFromAStreamAsFromItsFile() {
    byte[] file = new Model(RandomModels.rich(1, 5, 3)).toBytes();

    assertThat(Model.fromBytes(file).toBytes()).isEqualTo(file);
    assertThat(Model.fromStream(new ByteArrayInputStream(file)).toBytes()).isEqualTo(file);
    assertThatThrownBy(() -> Model.fromStream(new ByteArrayInputStream(file, 0, file.length - 1)))
        .hasMessageStartingWith("the stream is damaged");
    assertThatThrownBy(() -> Model.fromBytes("{}".getBytes(UTF_8)))
        .hasMessageContainingAll("Model.save", "ModelImporter")
        .hasMessageNotContaining("--");
  }

  @Property(tries = 200, seed = "1")
  void aTextHashesAsItsUtf8Does(@ForAll @CharRange(to = 'é') String text) {
    assertThat(Hashes.of(text)).isEqualTo(Hashes.of(text.getBytes(UTF_8)));
  }
}
