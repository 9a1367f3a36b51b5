package io.leafcast.modeltopic.internal.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.HashMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsTest {
  private static SettingValues of(String... words) {
    var values = new HashMap<String, String>();
    for (int i = 0; i < words.length; i += 2) {
      values.put(words[i], words[i + 1]);
    }
    return SettingValues.of(values);
  }

  @Test
  void aFlagMayRepeatOrAddToWhatIsStoredButNotContradictIt() {
    SettingValues stored = of("id-field", "id", "label-wait", "2d");
    stored.requireAgreement(of("id-field", "id", "label-wait", "48h", "unlabelled", "SKIP"));

    assertThatThrownBy(() -> stored.requireAgreement(of("label-wait", "10m")))
        .hasMessageStartingWith("--label-wait 10m contradicts the stored setting --label-wait 2d");
    assertThatThrownBy(() -> stored.requireAgreement(of("id-from-key", "true")))
        .hasMessageStartingWith("--id-from-key contradicts the stored setting --id-field id");
  }

  @Test
  void oneSourceOfIdsTakesThePlaceOfTheOther() {
    assertThat(of("id-from-key", "true").over(of("id-field", "id", "event-root", "a")))
        .isEqualTo(of("id-from-key", "true", "event-root", "a"));
  }

  @ParameterizedTest
  @CsvSource({
    "label-wait, soon",
    "keep, 5m",
    "unlabelled, zero",
    "event-root, a.",
    "id-field, ' '"
  })
  void aValueThatASettingCannotHaveIsRefusedByItsFlag(String word, String value) {
    assertThatThrownBy(() -> of(word, value)).hasMessageStartingWith("--" + word + " takes");
  }

  @Test
  void eachEventIsReadByTheSettingsOfItsTimeAndWhatIsNotStoredIsStated() {
    SettingsSchedule stored =
        SettingsSchedule.NONE
            .then(100, of("id-field", "a"))
            .then(200, of("id-field", "b"))
            .then(300, of());
    var withNoFlags = new EventLayouts(stored.then(400, of("id-field", "c")).fallback(of()));
    var withFlags = new EventLayouts(stored.fallback(of("id-field", "f")));

    assertThat(LongStream.of(99, 100, 199, 200, 300).mapToObj(time -> withNoFlags.at(time, stored)))
        .extracting(found -> found.layout().idField() + (found.statement() == null ? "" : "!"))
        .containsExactly("c!", "a", "a", "b", "null");
    assertThat(withFlags.at(150, stored).layout().idField()).isEqualTo("a");
    assertThat(SettingValues.ofStatement(withFlags.at(99, stored).statement().value()))
        .isEqualTo(of("id-field", "f"));
  }
}
