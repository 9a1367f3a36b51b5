package io.leafcast.serve.internal.routes;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.serve.internal.decision.Refusal;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class JsonItemsTest {
  @Test
  void itemsKeepTheirBytesHoweverTheArrayIsSpaced() {
    var random = new Random(1);
    List<String> objects =
        List.of(
            "{}", "{\"a\":1.10,\"a\":NaN}", "{ \"é]\":\"},{\\\"\" }", "{\"a\":[{\"b\":[]}]\r\n}");
    for (int trial = 0; trial < 200; trial++) {
      List<String> items =
          random.ints(random.nextInt(6), 0, objects.size()).mapToObj(objects::get).toList();
      String space = List.of("", " ", "\r\n\t").get(random.nextInt(3));
      JsonItems read =
          JsonItems.of(
              ((trial % 2 == 0 ? "\uFEFF" : "")
                      + space
                      + "["
                      + space
                      + String.join(space + "," + space, items)
                      + "]"
                      + space)
                  .getBytes(UTF_8));
      assertThat(read.items()).map(item -> new String(item, UTF_8)).isEqualTo(items);
      assertThat(new String(read.join(read.items()), UTF_8))
          .isEqualTo("[" + String.join(",", items) + "]\n");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
"""
[{},1]|not a JSON object
[{},{|cut short
[{}|cut short
[{},]|not JSON at byte
[{}][{}]|more follows
""")
  void aBrokenArrayIsRefused(String body, String reason) {
    assertThatThrownBy(() -> JsonItems.of(body.getBytes(UTF_8)))
        .isInstanceOf(Refusal.class)
        .hasMessageContaining(reason);
  }
}
