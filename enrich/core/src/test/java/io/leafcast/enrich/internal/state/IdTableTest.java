package io.leafcast.enrich.internal.state;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.history.RandomEvents;
import io.leafcast.history.internal.windows.KeyLayout;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IdTableTest {
  private static final List<KeyLayout> LAYOUTS =
      KeyLayout.of(RandomEvents.definition(false, "card"));

  private final Map<String, byte[]> stored = new HashMap<>();
  private final List<String> lookups = new ArrayList<>();
  private final StateSpace space =
      StateSpace.of(
          new StateStore() {
            @Override
            public byte[] get(String key) {
              lookups.add(key);
              return stored.get(key);
            }

            @Override
            public void put(String key, byte[] value) {
              stored.put(key, value);
            }

            @Override
            public void delete(String key) {
              stored.remove(key);
            }

            @Override
            public List<String> keys(String prefix, int most) {
              throw new UnsupportedOperationException();
            }
          },
          1);

  @Test
  void risingIdsAreNeverLookedUp() {
    for (int id = 0; id < 1100; id += 100) {
      var table = new IdTable(space, LAYOUTS);
      IntStream.range(id, id + 100).forEach(each -> see(table, "event-" + each));
      table.save(1, 1);
    }
    assertThat(lookups).noneMatch(key -> key.contains("event-"));
  }

  /** With {@code losesItsBound}, it goes on like a table that was begun before it had one. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void everyIdIsKnownAgainInAnyOrderAndAcrossRestarts(boolean losesItsBound) {
    var random = new Random(1);
    var seen = new HashSet<String>();
    var table = new IdTable(space, LAYOUTS);
    for (int step = 0; step < 5000; step++) {
      String id =
          List.of("", "é", "z").get(random.nextInt(3)) + Math.max(0, step - random.nextInt(20));
      assertThat(see(table, id)).as(id).isEqualTo(!seen.add(id));
      if (random.nextInt(30) == 0) {
        table.save(1, 1);
        if (losesItsBound && step > 2500) {
          stored.keySet().removeIf(key -> key.endsWith("greatest"));
        }
        table = new IdTable(space, LAYOUTS);
      }
    }
  }

  private static boolean see(IdTable table, String id) {
    IdTable.Entry entry = table.open(id);
    return entry.find(0, "card") != null
        || !entry.parts.add(new IdTable.Part(0, "card", null, null));
  }
}
