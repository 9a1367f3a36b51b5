package io.leafcast.scorer.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import java.util.List;
import java.util.Map;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class StatedSettingsTest {
  private static final SettingValues BY_ID = SettingValues.of(Map.of("id-field", "id"));

  @Test
  void flagsThatChangedBetweenEventsHoldForTheirOwnTimes() {
    SettingsSchedule found =
        StatedSettings.schedule(
                List.of(
                    new StatedSettings.Stretch(30, 40, SettingValues.NONE),
                    new StatedSettings.Stretch(10, 20, BY_ID),
                    new StatedSettings.Stretch(15, 29, BY_ID),
                    new StatedSettings.Stretch(50, 60, BY_ID)))
            .orElseThrow();

    assertThat(LongStream.of(0, 29, 30, 49, 50).mapToObj(found::at))
        .containsExactly(BY_ID, BY_ID, SettingValues.NONE, SettingValues.NONE, BY_ID);
  }

  @Test
  void flagsThatOverlapInTimeAreRefused() {
    assertThatThrownBy(
            () ->
                StatedSettings.schedule(
                    List.of(
                        new StatedSettings.Stretch(10, 35, BY_ID),
                        new StatedSettings.Stretch(30, 40, SettingValues.NONE))))
        .hasMessageContaining("1970-01-01T00:00:00.030Z to 1970-01-01T00:00:00.036Z");
  }
}
