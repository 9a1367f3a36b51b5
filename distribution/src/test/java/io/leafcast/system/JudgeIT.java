package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.RandomModels;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Verdicts on trials, from events through the scorer and the monitor. */
@Tag("slow")
@Timeout(300)
class JudgeIT extends OnABroker {
  private static final int EVENTS = 40_000;

  @TempDir static Path files;

  @BeforeAll
  static void train() {
    for (boolean drifted : List.of(false, true)) {
      ClickStream.write(files.resolve("rows.csv"), 1, 20_000, drifted);
      Commands.run(
          "train",
          files.resolve("rows.csv"),
          "--label",
          ClickStream.LABEL,
          "--depth=4",
          "--effort=low",
          "--out",
          files.resolve(drifted ? "fresh" : "stale"));
    }
    ClickStream.write(files.resolve("events.csv"), 2, EVENTS, true);
  }

  @ParameterizedTest
  @CsvSource({"stale,fresh,--canary=50,0,better,2", "fresh,stale,--shadow,3,worse,1"})
  void aTrialIsJudgedAndEnded(
      String live, String challenger, String rollout, int code, String word, int winner)
      throws Exception {
    Commands.run("publish", files.resolve(live), site.flags());
    assertThat(Commands.attempt("models", "judge", site.flags()).err())
        .contains("no version runs as a canary or a shadow");
    Commands.run("publish", files.resolve(challenger), rollout, site.flags());
    Commands.Result unknown =
        Commands.attempt("models", "judge", "--act", "--wait=1s", site.flags());
    assertThat(unknown.code()).isEqualTo(4);
    assertThat(unknown.out()).contains("not yet known").doesNotContain("is live");

    Commands.run("send", files.resolve("events.csv"), site.flags());
    site.scoreAll("kafka-streams");
    try (Child monitor =
        site.startMonitor("monitor", "--window=1s", "--label-wait=10m", "--second-label=ignore")) {
      Site.patiently()
          .pollInterval(Duration.ofSeconds(1))
          .untilAsserted(
              () -> {
                JsonNode pooled = Commands.getJson(monitor.address() + "/api/pooled");
                assertThat(
                        pooled.at("/groups/0/quality/labelled").asInt()
                            + pooled.at("/groups/1/quality/labelled").asInt())
                    .as(monitor.err())
                    .isGreaterThanOrEqualTo(EVENTS);
                assertThat(pooled.at("/verdicts/0/verdict").asText())
                    .as(pooled.get("verdicts").toString())
                    .isEqualTo(word);
              });
    }
    assertThat(Commands.attempt("models", "judge", site.flags()).code()).isEqualTo(code);
    Commands.Result acted = Commands.attempt("models", "judge", "--act", site.flags());

    System.out.print(acted.out());
    assertThat(acted.code()).isEqualTo(code);
    assertThat(acted.out())
        .contains(
            "version 2, is " + word + " than version 1",
            "Version " + winner + " is live (release 3)\n");
  }

  @Test
  void publishingRefusesAModelThatCannotReadTheLabelsInUse() {
    ModelDefinition plain = RandomModels.small(1);
    site.publish(
        new ModelDefinition(
            plain.features(),
            plain.forest(),
            plain.linear(),
            new Label("label", "fraud", "fine", null),
            0.5,
            plain.provenance()));
    new Model(plain).save(site.folder.resolve("plain"));

    assertThat(Commands.attempt("publish", site.folder.resolve("plain"), site.flags()).err())
        .contains("the live version that of \"fraud\"", "--force");
  }
}
