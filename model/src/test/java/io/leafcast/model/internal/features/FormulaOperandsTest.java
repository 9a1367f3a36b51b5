package io.leafcast.model.internal.features;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.expression.Expression;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.expression.Operand;
import io.leafcast.model.internal.expression.Operator;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.json.JsonEvent;
import java.util.List;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FormulaOperandsTest {
  /**
   * An imported model has the categories that its library saw, whatever the formula took for
   * missing.
   */
  @ParameterizedTest
  @CsvSource({"false, NA, NaN", "false, US, NaN", "true, NA, 2", "true, US, 2"})
  void naIsReadAsTheFormulaReadItWhateverTheColumnLists(
      boolean keepsNa, String listed, double length) {
    Operand country = Operand.text("country", keepsNa);
    Features features =
        new Features(
                List.of(
                    new Column.Numeric("d"),
                    new Column.Categorical(
                        "country", List.of("DE", listed), Column.Unseen.MISSING)),
                false,
                List.of(),
                ValueRules.DEFAULT)
            .withFormulas(
                List.of(
                    new Formula(
                        "d",
                        Expression.of(Operator.LENGTH, Expression.field(country)),
                        List.of(country))));
    FeatureRow row = new FeatureLayout(features, null).newRow(null);
    ToDoubleFunction<String> derived =
        value -> {
          row.read(new JsonEvent(("{\"country\":" + value + "}").getBytes(UTF_8)));
          return row.slots()[0];
        };

    assertThat(
            Stream.of("\"NA\"", "null", "\"DE\"", "\"N/A\"", "\"FRA\"")
                .mapToDouble(derived)
                .toArray())
        .containsExactly(length, Double.NaN, 2, Double.NaN, 3);
  }
}
