package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.WrongCallException;
import io.leafcast.data.Rows;
import io.leafcast.model.Model;
import io.leafcast.model.Scorer;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Holds derived fields against DuckDB, and a model's own against those of its training. */
class DerivedFieldsTest {
  private static final List<String> WRITTEN =
      """
      amount / credit
      -amount * 2 + credit % 7 - 1.5
      billing <> ip
      billing = 'DE' or amount > 50 and not ip = 'FR'
      billing in ('DE', 'US') and credit not between 20 and 60
      ip not in ('DE', null)
      amount is null or billing is not null
      case when amount < 10 then 'small' when amount < 60 then billing end
      case billing when 'DE' then 1 when ip then credit else -1 end
      coalesce(amount, credit, 0)
      coalesce(ip, billing, 'none')
      nullif(credit, 0)
      least(amount, credit) + greatest(amount, 30, credit)
      round(amount) + round(amount / 3, 2) + round(credit, -1) + floor(amount) + ceil(amount)
      sqrt(abs(amount)) + ln(credit + 1) + log10(credit + 1) + exp(amount / 50) + power(credit, 1.5)
      split_part(email, '@', 2)
      lower(split_part(email, '.', -1))
      upper(left(email, 2)) || right(email, 3) || left(email, -9)
      substr(email, 2, 4) || substring(email, 9)
      replace(email, 'example', 'x') || billing
      length(email) + strpos(email, '@')
      email like '%@e_ample.%' and email not like 'a%'
      billing < ip
      hour(paid) * 100 + minute(paid) + extract(isodow from paid) / 10
      year(paid) * 10000 + month(paid) * 100 + day(paid)
      epoch(paid - opened) / 86400
      paid >= '2026-02-10 12:00:00'
      """
          .lines()
          .toList();

  @TempDir static Path folder;
  private static Path file;

  @BeforeAll
  static void write() throws IOException {
    var random = new Random(1);
    Supplier<String> country = () -> List.of("DE", "FR", "US").get(random.nextInt(3));
    Supplier<String> time =
        () ->
            Instant.ofEpochSecond(1_767_225_600L + random.nextInt(9_000_000))
                .toString()
                .replace('T', ' ')
                .replace("Z", "");
    file =
        GeneratedRows.write(
            folder.resolve("t.csv"),
            "n,amount,credit,billing,ip,email,paid,opened,y",
            600,
            row -> {
              double amount = random.nextInt(-400, 4000) / 40.0;
              int credit = random.nextInt(12) * 9;
              String email =
                  List.of("ann", "Bo.b", "çé", "dora").get(random.nextInt(4))
                      + "@"
                      + List.of("example.com", "mail.example.ORG", "post.de")
                          .get(random.nextInt(3));
              return Stream.of(
                      amount, credit, country.get(), country.get(), email, time.get(), time.get())
                  .map(cell -> random.nextInt(7) == 0 ? "" : cell.toString())
                  .collect(
                      Collectors.joining(
                          ",",
                          row + ",",
                          "," + (amount / (credit + 1) + random.nextGaussian() > 1 ? 1 : 0)));
            });
  }

  @Test
  void everyFunctionGivesWhatDuckDbGives() throws SQLException {
    assertAsInDuckDb(WRITTEN, 1e-14);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void soDoRandomExpressionsToTheBit(long seed) throws SQLException {
    var random = new Random(seed);
    assertAsInDuckDb(Stream.generate(() -> "amount + " + number(random, 3)).limit(60).toList(), 0);
  }

  private static String number(Random random, int depth) {
    Supplier<String> part = () -> number(random, depth - 1);
    return switch (depth == 0 ? random.nextInt(3) : random.nextInt(3, 9)) {
      case 0 -> "amount";
      case 1 -> "credit";
      case 2 -> random.nextInt(4) + "e0";
      case 3, 4 -> part.get() + " " + "+-*/".charAt(random.nextInt(4)) + " " + part.get();
      case 5 -> "(" + part.get() + ")";
      case 6 ->
          List.of("coalesce", "least", "greatest", "nullif").get(random.nextInt(4))
              + "("
              + part.get()
              + ", "
              + part.get()
              + ")";
      default ->
          "case when %s then %s else %s end"
              .formatted(condition(random, depth - 1), part.get(), part.get());
    };
  }

  private static String condition(Random random, int depth) {
    return switch (depth == 0 ? random.nextInt(3) : random.nextInt(6)) {
      case 0 ->
          number(random, depth)
              + List.of(" < ", " <= ", " = ", " <> ", " >= ").get(random.nextInt(5))
              + number(random, 0);
      case 1 -> "billing = ip";
      case 2 -> "credit is null";
      case 3 -> "not (" + condition(random, depth - 1) + ")";
      default ->
          condition(random, depth - 1)
              + (random.nextBoolean() ? " and " : " or ")
              + condition(random, depth - 1);
    };
  }

  private static void assertAsInDuckDb(List<String> expressions, double error) throws SQLException {
    TrainingOptions options = TrainingOptions.forLabel("y");
    IntStream.range(0, expressions.size())
        .forEach(i -> options.derive("d" + i, expressions.get(i)));
    Path exported = folder.resolve("out.parquet");
    Trainer.exportFeatures(Rows.inFiles(List.of(file)), options, exported);
    try (Connection duck = DriverManager.getConnection("jdbc:duckdb:");
        Statement sql = duck.createStatement()) {
      sql.execute("set ieee_floating_point_ops = false; set error_on_division_by_zero = false");
      sql.execute(
          "create table given as from read_csv('%s', types = {credit: double})".formatted(file));
      for (int i = 0; i < expressions.size(); i++) {
        int compared = 0;
        try (ResultSet rows =
            sql.executeQuery(
                "select n, expected, d%d from (select n, %s as expected from given) join (select * replace (n::int as n) from '%s') using (n)"
                    .formatted(i, expressions.get(i), exported))) {
          for (; rows.next(); compared++) {
            Object expected =
                rows.getObject(2) instanceof Boolean truth
                    ? (Object) (truth ? 1 : 0)
                    : rows.getObject(2);
            String place = expressions.get(i) + " in row " + rows.getInt(1);
            if (expected instanceof Number number) {
              assertThat((Double) rows.getObject(3))
                  .as(place)
                  .isCloseTo(
                      number.doubleValue(), Offset.offset(error * Math.abs(number.doubleValue())));
            } else {
              // Empty text is missing, as an empty cell is.
              assertThat(rows.getObject(3))
                  .as(place)
                  .isEqualTo("".equals(expected) ? null : expected);
            }
          }
        }
        assertThat(compared).isEqualTo(600);
      }
    }
  }

  @Test
  void aSavedModelComputesThemFromTheRawFields() {
    TrainingOptions options =
        TrainingOptions.forLabel("y")
            .effort("low")
            .ignore(List.of("n", "amount", "credit", "email", "paid", "opened"))
            .derive("usage", "amount / (credit + 1)")
            .derive("domain", "split_part(email, '@', 2)")
            .derive("high", "usage > 1");
    Model model = Model.fromBytes(Trainer.train(List.of(file), options).model().toBytes());
    Scorer scorer = model.newScorer();

    double high =
        scorer.score(Map.of("amount", 80, "credit", 9, "email", "a@post.de")).probability();

    assertThat(model.columns()).contains("amount", "credit", "email");
    assertThat(high).isGreaterThan(0.8);
    assertThat(
            scorer
                .score(Map.of("amount", "8", "credit", "0", "email", "b@post.de", "usage", 0))
                .probability())
        .as("the same usage, whatever the event itself calls so")
        .isEqualTo(high);
    assertThat(scorer.score(Map.of("amount", 8, "credit", 99, "email", "a@post.de")).probability())
        .isLessThan(0.4);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '#',
      quoteCharacter = '`',
      textBlock =
          """
          1 + amout            # at character 5 # amount
          amount + billing     # at character   # gets a number and text
          lower(amount)        # at character 1 # takes text
          amount +             # --derive d     # ends too soon
          amount credit        # at character 8 # cannot stand here
          billing = 'DE        # --derive d     # quote
          median(amount)       # at character 1 # is no function
          (select 1) + amount  # at character   # is not supported
          'amount'             # --derive d     # reads no column
          paid                 # --derive d     # gives a time
          y + 1                # at character 1 # label
          """)
  void aWrongExpressionIsRefusedWithItsPlace(String expression, String place, String cause) {
    assertThatThrownBy(() -> Flags.train(file, "--label=y", "--derive=d=" + expression))
        .isInstanceOf(WrongCallException.class)
        .hasMessageContainingAll(place, cause);
  }

  @Test
  void depthAndLengthHaveLimits() {
    for (String expression :
        List.of(
            "(".repeat(2000) + "amount" + ")".repeat(2000),
            "amount" + "+1".repeat(1000),
            "not ".repeat(1200) + "amount > 1",
            "- ".repeat(1200) + "amount",
            "amount" + " + amount".repeat(2000))) {
      assertThatThrownBy(() -> Flags.train(file, "--label=y", "--derive=d=" + expression))
          .isInstanceOf(WrongCallException.class);
    }
  }
}
