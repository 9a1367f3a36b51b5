package io.leafcast.modeltopic.internal.checks;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.MapEvent;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class EventTrialTest {
  private static Model model(Column.Unseen unseen, String number) {
    Tree tree =
        new Tree.Builder()
            .inSet(0, new int[] {0}, true, false, 1, 2)
            .atMost(1, 5, false, 1, 2)
            .leaf(1, 1)
            .leaf(0, 1)
            .leaf(-1, 1)
            .build();
    var forest = new Forest(0, List.of(tree));
    List<Column> columns =
        List.of(
            new Column.Categorical("device", List.of("phone", "tablet"), unseen),
            new Column.Numeric(number),
            new Column.Numeric("unused"));
    return new Model(
        new ModelDefinition(
            new Features(columns, false, List.of(), ValueRules.DEFAULT),
            forest,
            LinearLayer.of(forest),
            null,
            0.5,
            Provenance.UNKNOWN));
  }

  private static List<Event> events(IntFunction<Map<String, Object>> row) {
    return IntStream.range(0, 200).<Event>mapToObj(i -> new MapEvent(row.apply(i))).toList();
  }

  private final Model live = model(Column.Unseen.KEEP, "amount");

  @Test
  void eventsThatTheLiveVersionCannotScoreEitherAreNoFaultOfTheModel() {
    List<Event> events = events(i -> Map.of("device", "phone", "amount", i % 3 == 0 ? "much" : i));

    assertThatCode(() -> EventTrial.check(live, live, events)).doesNotThrowAnyException();
    assertThatCode(() -> EventTrial.check(live, null, events)).doesNotThrowAnyException();
  }

  @Test
  void newDeadLettersAreRefusedByTheirColumn() {
    List<Event> events =
        events(i -> Map.of("device", i % 20 == 0 ? "watch" : "phone", "amount", i));

    assertThatThrownBy(() -> EventTrial.check(model(Column.Unseen.ERROR, "amount"), live, events))
        .hasMessageContainingAll(
            "dead letters of 10 of the latest 200", "column device", "--force");
  }

  @Test
  void aColumnThatIsMissingOrUnseenIsRefusedByItsName() {
    List<Event> events = events(i -> Map.of("device", "phone", "amount", i));

    assertThatThrownBy(() -> EventTrial.check(model(Column.Unseen.KEEP, "amt"), live, events))
        .hasMessageContaining("\"amt\" missing");
    assertThatThrownBy(
            () -> EventTrial.check(live, null, events(i -> Map.of("device", 7, "amount", i))))
        .hasMessageContaining("\"device\" unseen");
    assertThatCode(
            () -> EventTrial.check(model(Column.Unseen.KEEP, "amt"), live, events.subList(0, 2)))
        .as("two events prove nothing")
        .doesNotThrowAnyException();
  }
}
