package io.leafcast.cli.internal.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class ProgressPrinterTest {
  private static String shown(boolean terminal, long total) {
    var text = new StringWriter();
    var nanos = new AtomicLong(-5);
    try (var progress = new ProgressPrinter(new PrintWriter(text), terminal, nanos::get)) {
      progress.count("rows", 0, total);
      progress.count("rows", 10, total);
      nanos.addAndGet(25_000_000_000L);
      progress.count("rows", 250_000, total);
      progress.count("rows", 250_001, total);
    }
    return text.toString();
  }

  @Test
  void aTerminalGetsTheRateAndTheTimeLeftAndIsThenCleared() {
    String bar = "[####------------] 25%  250,000 rows, 10,000 a second, 1:15 left";

    assertThat(shown(true, 1_000_000)).isEqualTo("\033[?7l" + bar + "\033[K\033[?7h\r\033[K");
    assertThat(shown(true, 0)).startsWith("\033[?7l250,000 rows, 10,000 a second\033");
  }

  @Test
  void aLogGetsNoBar() {
    assertThat(shown(false, 1_000_000)).isEmpty();
  }
}
