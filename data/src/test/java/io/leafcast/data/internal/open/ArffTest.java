package io.leafcast.data.internal.open;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ArffTest extends OnFiles {
  private static final String HEAD =
      "% Bob's\r\n\r\n"
          + "@RELATION t\r\n"
          + "@attribute 'the n' numeric\r\n"
          + "@ATTRIBUTE\tc{a,'b, c'}\r\n"
          + "@data\r\n";
  private static final String FILE = HEAD + "1.5, 'b, c' % one\r\n\r\n?,\"it\\'s\"\n2,5%";

  @Test
  void readsTheAttributesAndTheRows() throws IOException {
    assertThat(Cellwise.read(open(FILE))).isEqualTo(cells("the n;c/1.5;b, c/?;it's/2;5%"));
    assertThat(open("% A long description\n%\n".repeat(400) + FILE).columns())
        .containsExactly("the n", "c");
  }

  @Test
  void refusesARowThatItCannotReadAndSaysWhere() {
    Map.of(
            "1",
            "line 7: the row of ARFF has 1",
            "{1 a}",
            "line 7: sparse ARFF",
            "1,'a",
            "line 7: a quote")
        .forEach(
            (row, message) ->
                assertThatThrownBy(() -> Cellwise.read(open(HEAD + row)))
                    .hasMessageContaining(message));
  }

  @Test
  void aDamagedFileIsReadOrRefused() throws IOException {
    var random = new Random(1);
    int read = 0;
    for (int trial = 0; trial < 500; trial++) {
      var text = new StringBuilder(FILE);
      text.setCharAt(random.nextInt(text.length()), "'\"\\%,{@ \r\nx".charAt(random.nextInt(11)));
      read += readOrNull(text.toString().getBytes(UTF_8)) == null ? 0 : 1;
    }
    assertThat(read).isBetween(10, 490);
  }

  @Test
  void refusesALineThatIsTooLong() {
    assertThatThrownBy(() -> Cellwise.read(open(HEAD + "1," + "a".repeat(1_100_000))))
        .hasMessageContaining("line 7: more than the limit of 1,048,576 characters");
  }
}
