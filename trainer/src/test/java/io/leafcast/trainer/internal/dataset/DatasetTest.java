package io.leafcast.trainer.internal.dataset;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.trainer.Flags;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.Fold;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.groups.Tuple;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatasetTest implements ProgressListener {
  private static final Settings PLAIN = Settings.NONE;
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
  private Dataset load(Settings settings, IntFunction<String> x, IntFunction<String> y)
      throws IOException {
    Stream<String> rows =
        IntStream.range(0, 100).mapToObj(row -> x.apply(row) + ";" + row % 7 + ";" + y.apply(row));
    Path file =
        Files.write(folder.resolve("t.csv"), Stream.concat(Stream.of("x;other;y"), rows).toList());
    return new DatasetReader(
            TrainingInput.local(Tables.open(file), null),
            null,
            settings.with(ColumnSettings.LABEL, "y"),
            this)
        .read();
  }

  private static IntFunction<String> cycle(String values) {
    List<String> each = List.of(values.split(" "));
    return row -> each.get(row % each.size());
  }

  private static List<String> categories(Dataset data) {
    return ((Column.Categorical) data.features().columns().get(0)).values();
  }

  @ParameterizedTest
  @ValueSource(strings = {"1 2.5 -3", "1e10 2 NA", "0 ? inf", "007.5 1.5 null", "+1 .5 5."})
  void takesNumbersWithMissingValuesAsNumbers(String values) throws IOException {
    assertThat(load(PLAIN, cycle(values), BIT).features().columns().get(0))
        .isInstanceOf(Column.Numeric.class);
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
    var told = Flags.settings("--categorical=x");

    assertThat(categories(load(told, cycle("7 7.0 8"), BIT))).containsExactly("7", "8");
  }

  @Test
  void learnsNoCategoryFromHeldOutRows() throws IOException {
    Set<Long> held =
        load(PLAIN, BIT, BIT).test().collect().stream()
            .map(Example::index)
            .collect(Collectors.toSet());

    Dataset data =
        load(PLAIN, row -> held.contains((long) row) ? "held" : row % 4 == 0 ? "b" : "a", BIT);

    assertThat(categories(data)).containsExactly("a", "b");
    assertThat(firstColumn(data.test())).hasSize(20).containsOnly(2.0);
  }

  @Test
  void validatesOnEveryRowOnceWhereRowsAreFew() throws IOException {
    Dataset data = load(PLAIN, row -> row + ".5", row -> row < 6 ? "1" : "0");

    assertThat(data.folds())
        .hasSize(5)
        .allSatisfy(fold -> assertThat(fold.validation().positives()).isOne());
    assertThat(data.folds().stream().flatMap(fold -> firstColumn(fold.validation()).stream()))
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
  @CsvSource(
      delimiter = '/',
      value = {"$3 $4.50/3/4.5", "5% 10%/5/10", "\u22125 5/-5/5", "(7) 1'000/-7/1000"})
  void readsFormattedNumbers(String values, double first, double second) throws IOException {
    assertThat(firstColumn(load(PLAIN, cycle(values), BIT).training())).containsOnly(first, second);
  }

  @Test
  void leavesOutAnIdUnlessToldToKeepIt() throws IOException {
    var keep = Flags.settings("--keep=x");

    for (IntFunction<String> id : List.<IntFunction<String>>of(row -> "u" + row, row -> "" + row)) {
      assertThat(load(PLAIN, id, BIT).features().columns())
          .extracting(Column::name)
          .containsExactly("other");
      assertThat(load(keep, id, BIT).features().columns()).hasSize(2);
    }
    assertThat(said).contains("Left out: x");
    assertThat(load(PLAIN, row -> row + ".5", BIT).features().columns()).hasSize(2);
    assertThat(load(PLAIN, row -> "" + row * 7919 % 10007, BIT).features().columns()).hasSize(2);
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
    var told = Flags.settings("--positive=HAM");

    assertThat(said).anyMatch(line -> line.contains("the rarer was taken"));
    assertThat(load(told, BIT, cycle("ham ham spam")).label().positive()).isEqualTo("ham");
    assertThatThrownBy(() -> load(told, BIT, BIT))
        .hasMessageContaining("\"1\" and \"0\", not \"HAM\"");
  }

  @ParameterizedTest
  @CsvSource({
    "1, is \"1\" in every row",
    "0 1 2, line 4: \"2\" is a third value",
    "1 NA, is \"1\" or blank in every row",
  })
  void refusesALabelThatIsNotOfTwoValues(String values, String message) {
    assertThatThrownBy(() -> load(PLAIN, BIT, cycle(values))).hasMessageContaining(message);
  }

  @Test
  void refusesALabelWithOnePositive() {
    assertThatThrownBy(() -> load(PLAIN, BIT, row -> row == 7 ? "1" : "0"))
        .hasMessageContaining("is \"1\" in 1 of the training rows");
  }

  @ParameterizedTest
  @ValueSource(strings = {"1 0 0 0 0", "0 0 0 0 1"})
  void holdsOutAFifthOfEachLabelWhateverTheirOrderAndAnotherFifthForAnotherSeed(String labels)
      throws IOException {
    Examples test = load(PLAIN, BIT, cycle(labels)).test();
    Examples other = load(Flags.settings("--seed=1"), BIT, cycle(labels)).test();

    assertThat(List.of(test, other))
        .extracting(Examples::rows, Examples::positives)
        .containsOnly(Tuple.tuple(20L, 4L));
    assertThat(test.collect().stream().map(Example::index).toList())
        .isNotEqualTo(other.collect().stream().map(Example::index).toList());
  }

  @Test
  void asksWhatACommaMeansWhereBothMeaningsFit() {
    assertThatThrownBy(() -> load(PLAIN, cycle("1,234 5,678"), BIT))
        .hasMessageContainingAll("line 2", "--decimal comma or point");
  }

  @Test
  void takesNumbersOfFewValuesAsCategories() throws IOException {
    Dataset data = load(Flags.settings("--max-categories=3"), cycle("1 2 3.5"), BIT);

    assertThat(categories(data)).containsExactlyInAnyOrder("1", "2", "3.5");
    assertThat(data.features().columns().get(1)).isEqualTo(new Column.Numeric("other"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"%d", "19%02d-01-31", "19%02d-01-31 09:00:00", "19%02d-01-31T09:00:00+02:00"})
  void holdsOutTheLatestRowsAndValidatesOnThoseBeforeThem(String form) throws IOException {
    Dataset data = load(Flags.settings("--time-column=x"), row -> form.formatted(99 - row), BIT);

    assertThat(data.test().collect())
        .extracting(Example::index)
        .hasSize(20)
        .allMatch(row -> row < 20);
    assertThat(data.folds()).as("an older period has too few positives to fit").hasSize(1);
    assertThat(data.folds().get(0).validation().collect())
        .extracting(Example::index)
        .hasSize(16)
        .allMatch(row -> row >= 20 && row < 36);
  }

  @Test
  void validatesOnTheRowsThatAColumnNames() throws IOException {
    Dataset data =
        load(
            Flags.settings("--validation-column=x", "--test-share=0"),
            row -> "" + (row >= 90),
            BIT);

    assertThat(data.folds().get(0).validation().collect())
        .hasSize(10)
        .allMatch(row -> row.index() >= 90);
    assertThat(data.features().columns()).extracting(Column::name).containsExactly("other");
  }

  @Test
  void neverSplitsAGroup() throws IOException {
    Dataset data = load(Flags.settings("--group=x"), row -> "q" + row / 4, BIT);
    Fold fold = data.folds().get(0);

    assertThat(
            Stream.of(fold.fit(), fold.validation(), data.test())
                .flatMap(part -> part.collect().stream().map(row -> row.index() / 4).distinct()))
        .hasSize(25);
    assertThat(data.test().rows()).isPositive();
  }

  @Test
  void refusesANegativeWeightAndATimeThatIsNone() {
    assertThatThrownBy(() -> load(Flags.settings("--weight=x"), cycle("1 -1"), BIT))
        .hasMessageContaining("line 3: the weight x is \"-1\"");
    assertThatThrownBy(() -> load(Flags.settings("--time-column=x"), cycle("1 soon"), BIT))
        .hasMessageContaining("line 3: \"soon\" in the --time-column");
  }

  private static List<Double> firstColumn(Examples examples) {
    return examples.collect().stream().map(row -> row.values()[0]).toList();
  }

  @Test
  void leavingAColumnOutAfterwardsIsAsIgnoringIt() throws IOException {
    Stream<String> rows =
        IntStream.range(0, 6000)
            .mapToObj(
                row ->
                    "c%d,%s,%s,t%d|t%d,k%d,%d"
                        .formatted(
                            row % 50,
                            LocalDate.EPOCH.plusDays(row / 9),
                            LocalDate.EPOCH.plusDays(row % 400),
                            row % 3,
                            row % 5,
                            row % 11 * (row % 13),
                            row % 7 / 5));
    Path file =
        Files.write(
            folder.resolve("t.csv"),
            Stream.concat(Stream.of("card,day,born,words,kind,y"), rows).toList());
    Settings settings =
        Flags.settings("--label=y", "--time-column=day", "--tags=words", "--min-count=50");

    assertNarrowsAsIgnoring(Tables.open(file), settings, "card");
  }

  /** With 300 columns, rows stop listing their own. */
  @ParameterizedTest
  @ValueSource(ints = {301, 400})
  void soItIsInASparseFile(int width) throws IOException {
    Stream<String> rows =
        IntStream.range(0, 1200)
            .mapToObj(
                row ->
                    "%d 1:%d %d:2 %d:%d"
                        .formatted(row % 2, row, 2 + row % 5, 7 + row % (width - 6), row));
    Table table = Tables.open(Files.write(folder.resolve("t.svm"), rows.toList()));

    assertNarrowsAsIgnoring(
        table, PLAIN.with(ColumnSettings.LABEL, table.columns().get(0)), table.columns().get(3));
  }

  private void assertNarrowsAsIgnoring(Table table, Settings settings, String column) {
    TrainingInput input = TrainingInput.local(table, table);
    var reader = new DatasetReader(input, null, settings, this);
    Dataset whole = reader.read();
    Dataset narrowed = reader.without(whole, List.of(column));
    Dataset ignoring =
        new DatasetReader(input, null, settings.with(ColumnSettings.IGNORE, column), this).read();

    assertThat(narrowed.features().columns())
        .hasSize(whole.features().columns().size() - 1)
        .isEqualTo(ignoring.features().columns());
    assertThat(narrowed.common()).isEqualTo(ignoring.common());
    assertThat(cells(narrowed.training())).isEqualTo(cells(ignoring.training()));
    assertThat(cells(narrowed.test())).isEqualTo(cells(ignoring.test()));
  }

  private static List<String> cells(Examples rows) {
    return rows.collect().stream()
        .map(row -> row.index() + Arrays.toString(row.columns()) + Arrays.toString(row.values()))
        .toList();
  }
}
