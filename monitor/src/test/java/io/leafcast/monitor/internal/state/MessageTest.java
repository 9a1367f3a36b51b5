package io.leafcast.monitor.internal.state;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class MessageTest {
  private static List<Message> oneOfEach() {
    var summary = new WindowSummary();
    summary.add(0.5, 1, 2);
    return List.of(
        new Message.Scored("é", 7, true, "{}"),
        new Message.Labelled("id", 8, "yes", 0.5),
        new Message.Watermark(1, 2, 3),
        new Message.Part(0, 60_000, 4, summary),
        new Message.Closed(2, 9),
        new Message.Strays("late", 5));
  }

  @Test
  void stateOfFormat1OpensWhole() throws IOException {
    Path fixture = Path.of("src/test/resources/formats/state-1.hex");

    assertThat(
            Files.readAllLines(fixture).stream()
                .map(line -> Message.read(HexFormat.of().parseHex(line)))
                .toList())
        .usingRecursiveComparison()
        .isEqualTo(oneOfEach());
  }

  @Test
  void aLaterFormatIsRefusedWithTheCure() {
    assertThatThrownBy(() -> Message.read(new byte[] {4, 0}))
        .hasMessageContainingAll("format 2", "upgrade");
  }
}
