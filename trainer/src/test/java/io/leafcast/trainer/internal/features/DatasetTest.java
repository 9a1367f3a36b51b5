package io.leafcast.trainer.internal.features;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.model.internal.Column;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.data.ReadOptions;
import io.leafcast.trainer.internal.data.Table;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatasetTest implements TrainingListener {
  private static final ColumnChoices PLAIN =
      new ColumnChoices("y", null, List.of(), List.of(), List.of());
  private static final IntFunction<String> BIT = row -> row % 3 == 0 ? "1" : "0";

  private final List<String> said = new ArrayList<>();

  @TempDir Path folder;

  @Override
  public void note(String message) {
    said.add(message);
  }

  @Override
  public void warning(String message) {
    said.add(message);
  }

  /** A hundred rows of the columns x, other and y. */
  private Dataset load(ColumnChoices choices, IntFunction<String> x, IntFunction<String> y)
      throws IOException {
    Stream<String> rows =
        IntStream.range(0, 100).mapToObj(row -> x.apply(row) + ";" + row % 7 + ";" + y.apply(row));
    Path file =
        Files.write(folder.resolve("t.csv"), Stream.concat(Stream.of("x;other;y"), rows).toList());
    return Dataset.load(Table.open(List.of(file), ReadOptions.INFER), null, choices, 0, this);
  }

  private static IntFunction<String> cycle(String values) {
    List<String> each = List.of(values.split(" "));
    return row -> each.get(row % each.size());
  }

  private static List<String> categories(Dataset data) {
    return ((Column.Categorical) data.columns().get(0)).values();
  }

  @ParameterizedTest
  @ValueSource(strings = {"1 2.5 -3", "1e10 2 NA", "0 ? inf", "007.5 1.5 null", "+1 .5 5."})
  void takesNumbersWithMissingValuesAsNumbers(String values) throws IOException {
    assertThat(load(PLAIN, cycle(values), BIT).columns().get(0)).isEqualTo(new Column.Numeric("x"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "1e10 10000000000 abc",
        "00123 123 0123",
        "68e51234 68e51235 12345678",
        "9223372036854775808 9223372036854775809 1",
        "1 2 3+",
        "10.0.0.1 10.100.200.1 192.168.100.100"
      })
  void keepsCodesAsDistinctText(String values) throws IOException {
    assertThat(categories(load(PLAIN, cycle(values), BIT)))
        .containsExactlyInAnyOrder(values.split(" "));
  }

  @Test
  void takesSevenAndSevenPointZeroAsOneCategory() throws IOException {
    var told = new ColumnChoices("y", null, List.of("x"), List.of(), List.of());

    assertThat(categories(load(told, cycle("7 7.0 8"), BIT))).containsExactly("7", "8");
  }

  @Test
  void learnsNoCategoryFromHeldOutRows() throws IOException {
    Dataset data = load(PLAIN, cycle("a a b b held"), BIT);

    assertThat(categories(data)).containsExactly("a", "b");
    assertThat(data.test().present(0).toArray()).hasSize(20).containsOnly(2);
  }

  @Test
  void validatesOnEveryRowOnceWhereRowsAreFew() throws IOException {
    Dataset data = load(PLAIN, row -> row + ".5", row -> row < 6 ? "1" : "0");

    assertThat(data.folds())
        .hasSize(5)
        .allSatisfy(
            fold ->
                assertThat(IntStream.range(fold.fitRows(), 80).filter(fold.rows()::isPositive))
                    .hasSize(1));
    assertThat(
            data.folds().stream()
                .flatMapToDouble(fold -> fold.rows().present(0).skip(fold.fitRows())))
        .hasSize(80)
        .doesNotHaveDuplicates();
  }

  @Test
  void refusesAStrayWordAmongNumbers() {
    assertThatThrownBy(() -> load(PLAIN, row -> row == 40 ? "12,5x" : "" + row % 2, BIT))
        .hasMessageEndingWith(
            "t.csv line 42: \"12,5x\" in column x is not a number; if x is a category, pass"
                + " --categorical x");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1,5 2,25 3", "$3 $4.50", "1,234.50 12.5", "5% 10%", "\u22125 5"})
  void refusesFormattedNumbersRatherThanTakeThemAsCategories(String values) {
    assertThatThrownBy(() -> load(PLAIN, cycle(values), BIT))
        .hasMessageContaining("write numbers as 1234.5");
  }

  @Test
  void leavesOutAnIdUnlessToldToKeepIt() throws IOException {
    var keep = new ColumnChoices("y", null, List.of(), List.of(), List.of("x"));

    for (IntFunction<String> id : List.<IntFunction<String>>of(row -> "u" + row, row -> "" + row)) {
      assertThat(load(PLAIN, id, BIT).columns()).extracting(Column::name).containsExactly("other");
      assertThat(load(keep, id, BIT).columns()).hasSize(2);
    }
    assertThat(said).anyMatch(line -> line.endsWith("--keep x keeps it"));
    assertThat(load(PLAIN, row -> row + ".5", BIT).columns()).hasSize(2);
    assertThat(load(PLAIN, row -> "" + row * 7919 % 10007, BIT).columns()).hasSize(2);
  }

  @ParameterizedTest
  @CsvSource({
    "1 1 0, 1",
    "-1 +1 +1, +1",
    "1.0 1 0.0, 1",
    "Yes yes no, Yes",
    "TRUE true false, true",
    "ham ham spam, spam",
    "b a, b"
  })
  void infersThePositiveLabel(String values, String positive) throws IOException {
    assertThat(load(PLAIN, cycle("1 2"), cycle(values)).label().positive()).isEqualTo(positive);
  }

  @Test
  void saysThatItTookTheRarerValueAndTakesAnotherIfTold() throws IOException {
    load(PLAIN, BIT, cycle("ham ham spam"));
    var told = new ColumnChoices("y", "HAM", List.of(), List.of(), List.of());

    assertThat(said).anyMatch(line -> line.contains("the rarer was taken"));
    assertThat(load(told, BIT, cycle("ham ham spam")).label().positive()).isEqualTo("ham");
    assertThatThrownBy(() -> load(told, BIT, BIT))
        .hasMessageContaining("\"1\" and \"0\", not \"HAM\"");
  }

  @ParameterizedTest
  @CsvSource({
    "1, is \"1\" in every row",
    "0 1 2, line 4: \"2\" is a third value",
    "0 1 NA, line 4: the label y is missing",
    "0 0 0 0 1, is \"1\" in 0 of the training rows"
  })
  void refusesALabelThatIsNotOfTwoValues(String values, String message) {
    assertThatThrownBy(() -> load(PLAIN, BIT, cycle(values))).hasMessageContaining(message);
  }
}
