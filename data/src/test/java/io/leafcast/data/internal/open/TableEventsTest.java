package io.leafcast.data.internal.open;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableEvents;
import io.leafcast.schemas.internal.event.EventField;
import io.leafcast.schemas.internal.event.EventField.Kind;
import io.leafcast.schemas.internal.json.JsonEventWriter;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TableEventsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "7,-12,LONG",
    "7,NA,LONG",
    "7,0.50,DOUBLE",
    "1e-5,1.5E3,DOUBLE",
    "7,00123,TEXT",
    "7,1e10,TEXT",
    "7,18446744073709551617,TEXT",
    "0.5,9007199254740993,TEXT",
    "2026-01-31,7,TEXT"
  })
  void aColumnIsNumbersOnlyWhereNothingIsLost(String first, String second, Kind kind)
      throws IOException {
    Path file =
        Files.writeString(folder.resolve("t.csv"), "a,b\n%s,x\n%s,y\n".formatted(first, second));

    var events = new TableEvents(Tables.open(file));

    assertThat(events.fields()).first().isEqualTo(new EventField("a", kind));
  }

  @Test
  void rowsBecomePlainJson() throws IOException {
    Path file = Files.writeString(folder.resolve("t.csv"), "n,c,\"q\"\"\"\n0.10,NA,\n?,007,é\n");
    Table table = Tables.open(file);
    var events = new TableEvents(table);
    var writer = new JsonEventWriter(events.fields());

    var lines = new ArrayList<String>();
    table.forEach(
        row -> lines.add(new String(writer.write(events.values(row)), UTF_8).replace('"', '\'')));

    assertThat(lines)
        .containsExactly("{'n':0.10,'c':'NA','q\\'':null}", "{'n':null,'c':'007','q\\'':'é'}");
  }
}
