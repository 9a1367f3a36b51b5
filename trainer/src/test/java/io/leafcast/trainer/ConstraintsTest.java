package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.WrongCallException;
import io.leafcast.model.Model;
import io.leafcast.model.Scorer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ConstraintsTest {
  @TempDir static Path folder;
  private static Path file;

  /** The risk rises with the price, but in waves. By name, the price is the last column. */
  @BeforeAll
  static void write() throws IOException {
    var random = new Random(1);
    file =
        GeneratedRows.write(
            folder.resolve("t.csv"),
            "price,age,kind,y",
            1500,
            row -> {
              int price = 1 + random.nextInt(300);
              int age = random.nextInt(60);
              double risk = 0.15 + price / 600.0 + 0.15 * Math.sin(price / 15.0) + age / 400.0;
              return "%d,%d,k%d,%d"
                  .formatted(price, age, random.nextInt(3), random.nextDouble() < risk ? 1 : 0);
            });
  }

  private static Model train(String flags) {
    return Flags.train(file, ("--label=y " + flags).split(" "));
  }

  private static List<Double> sweep(Model model, int age) {
    Scorer scorer = model.newScorer();
    return IntStream.rangeClosed(-5, 400)
        .mapToObj(price -> Map.of("price", price, "age", age, "kind", "k1"))
        .map(row -> scorer.score(row).probability())
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"(1)", "price:1 --rounds=5", "(1,0,0) --depth=3 --validation-share=0"})
  void theProbabilityNeverFallsWithAMonotoneColumn(String constraint) {
    Model model = train("--param=monotone_constraints=" + constraint);

    for (int age : List.of(0, 30, 59)) {
      List<Double> probabilities = sweep(model, age);
      assertThat(probabilities).isSorted();
      assertThat(probabilities.get(400)).isGreaterThan(probabilities.get(0) + 0.1);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "--param=monotone_constraints=kind:1 | kind is not a column of numbers",
        "--param=monotone_constraints=cost:1 | the model has no input \"cost\"",
        "--monotone=price=up --derive=half=price/2 | the derived field half reads price",
        "--monotone=price=up,price=down | both up and down",
        "--monotone=half=up --derive=half=price/2 | pass --ignore price",
        "--monotone=kind=up | kind is not a column of numbers",
        "--param=monotone_constraints=(2) | give 1, 0 or -1",
        "--param=monotone_constraints=(1) --buckets=price=5 | lose the order of price",
        "--param=monotone_constraints=(1) --tree-factor=0 | would undo the monotone constraints",
        "--param=interaction_constraints=price | give lists of columns",
        "--param=monotone_constraint=(1) | did you mean monotone_constraints"
      })
  void refusesAConstraintThatWouldNotHold(String flags, String message) {
    assertThatThrownBy(() -> train(flags))
        .isInstanceOf(WrongCallException.class)
        .hasMessageContaining(message);
  }

  @Test
  void aDerivedFieldCanBeMonotone() {
    List<Double> probabilities =
        sweep(train("--monotone=half=up --derive=half=price/2 --ignore=price"), 30);

    assertThat(probabilities).isSorted();
    assertThat(probabilities.get(400)).isGreaterThan(probabilities.get(0) + 0.1);
  }
}
