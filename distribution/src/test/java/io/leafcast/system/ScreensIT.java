package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.history.RandomEvents;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import io.leafcast.system.BackdatedMetrics.Window;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.MethodOrderer;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.TestMethodOrder;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * What the dashboard and the report show in a real browser. The tests are steps in the life of one
 * monitor, so they run in order, and the last stops the broker.
 */
@Tag("slow")
@Timeout(300)
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@TestMethodOrder(MethodOrderer.OrderAnnotation.class)
class ScreensIT {
  private static final long DAY = Spans.DAY;
  private static final String ARABIC = "السعر";
  private static final String LIGHTGBM =
      """
      tree
      version=v4
      num_class=1
      num_tree_per_iteration=1
      label_index=0
      max_feature_idx=0
      objective=binary sigmoid:1
      feature_names=visits
      feature_infos=[0:50]

      Tree=0
      num_leaves=2
      num_cat=0
      split_feature=0
      split_gain=1
      threshold=3.5
      decision_type=2
      left_child=-1
      right_child=-2
      leaf_value=-2 -1
      leaf_weight=5 5
      leaf_count=20 20
      internal_value=0
      internal_weight=10
      internal_count=40
      is_linear=0
      shrinkage=1

      end of trees
      """;

  private final Deque<AutoCloseable> started = new ArrayDeque<>();
  private Path folder;
  private Browser browser;
  private EmbeddedBroker broker;
  private Site site;
  private Publisher publisher;
  private Child monitor;
  private Model model;
  private BackdatedMetrics metrics;

  @BeforeAll
  void start(@TempDir Path own) throws Exception {
    folder = own;
    browser = keep(Browser.in(folder));
    broker = keep(EmbeddedBroker.start(folder.resolve("broker"), 0));
    site = keep(new Site(broker.bootstrapServers(), folder));
    publisher = keep(new Publisher(site.cluster, site.topics));
    monitor = keep(site.startMonitor("monitor", "--label-wait=14d", "--window=1h"));
    Path file = folder.resolve("clicks.model");
    Commands.run(
        "train",
        clicks(1),
        "--label",
        ClickStream.LABEL,
        "--depth=3",
        "--effort=low",
        "--out",
        file);
    model = Model.load(file);
    metrics = new BackdatedMetrics(site, model.definition().provenance());
  }

  @AfterAll
  void stop() throws Exception {
    for (AutoCloseable each : started) {
      each.close();
    }
  }

  private <T extends AutoCloseable> T keep(T opened) {
    started.push(opened);
    return opened;
  }

  private Path clicks(long seed) throws IOException {
    Path file = folder.resolve(seed + ".csv");
    ClickStream.write(file, seed, 3000, false);
    return Files.writeString(file, Files.readString(file).replaceFirst("price", ARABIC));
  }

  private void checkLegible(String name) throws IOException {
    Legibility.check(browser, name, "html, section, .chart");
  }

  /** Returns the release once it is in effect. */
  private ReleaseHistory.Released release(Model next, RolloutMode mode) {
    ReleaseHistory.Released released = publisher.publish(next, null, mode);
    Publisher.awaitEffect();
    return released;
  }

  private static Window second(int version, long start, double skill) {
    return new Window(version, start, start + 1000, skill);
  }

  @Test
  @Order(1)
  void theReportListsThresholdsAndReadsAnArabicRuleFromLeftToRight() throws Exception {
    Path report = folder.resolve("report.html");
    Commands.run("evaluate", folder.resolve("clicks.model"), clicks(2), "--report", report);
    browser.open(report.toUri().toString());

    assertThat(browser.text(".wide")).containsPattern("Thresholds.* 0\\.60\\d* ");
    assertThat(browser.run("return document.querySelectorAll('svg circle title').length").asInt())
        .isGreaterThan(16);
    assertThat(
            browser.run(
                """
                return [...document.querySelectorAll('.rules bdi')].map(name => {
                  const comparison = new Range();
                  comparison.setStart(name.nextSibling, 0);
                  comparison.setEnd(name.nextSibling, 2);
                  const [own, next] = [name, comparison].map(each => each.getBoundingClientRect());
                  return next.top > own.top || next.left >= own.right - 1;
                });\
                """))
        .isNotEmpty()
        .allMatch(JsonNode::asBoolean);
    Legibility.check(browser, "report", "html, section");
  }

  @Test
  @Order(2)
  void aNewMonitorSaysWhatIsAbsentAndWhy() throws Exception {
    browser.open(monitor.address());

    browser.awaitText(
        "#health", "Measuring", "No event has arrived", "No server runs in this process");
    assertThat(browser.text("#live")).contains("No version is live", "leafcast publish");
    checkLegible("new");
  }

  /**
   * Eight versions serve in turn, until a day ago. The third is worse, and the labels fail once.
   */
  @Test
  @Order(3)
  void weeksOfHistoryShowEveryVersionAndLeaveOutAnOutageOfTheLabels() throws Exception {
    IntStream.range(1, 8).forEach(version -> publisher.publish(model, null));
    release(model, RolloutMode.NONE);
    long today = System.currentTimeMillis() / DAY * DAY;
    for (int day = 0; day < 55; day++) {
      int version = day < 35 ? 1 + day / 5 : 8;
      long start = today - (56 - day) * DAY;
      var window = new Window(version, start, start + DAY, version == 3 ? 0.5 : 1);
      metrics.counts(window, version == 3 ? ARABIC : "");
      metrics.early(window, DAY);
      if (day < 42) {
        metrics.finished(window, day != 37 && day != 38, 0);
      }
    }
    site.send(site.topics.deadLetters(), null, null, "{\"device\": \"" + "phone ".repeat(30)).get();
    browser.open(monitor.address() + "/?range=90d");

    browser.awaitText("#measured", "Version 8, live", "6,400 events", "all labels");
    browser.awaitText("#quality", "Version 1", "Version 7", "Version 8, early (1d)");
    browser.awaitText("#drifted", "Version 8");
    browser.awaitText("#dead", "phone");
    assertThat(browser.text("#notes")).contains("left out of final quality");
    assertThat(browser.text("#live")).contains("Version 8", "0 events a second");
    assertThat(
            browser
                .run(
                    "return new Set([...document.querySelectorAll('.dot')].map(dot =>"
                        + " dot.style.background)).size")
                .asInt())
        .isEqualTo(8);
    checkLegible("weeks");
  }

  @Test
  @Order(4)
  void aPastFallInQualityCanBeHoveredZoomedIntoAndExplained() throws Exception {
    browser.click("#measure [value=auc]");
    browser.open(browser.address());
    browser.awaitText("#quality", "Version 3");
    assertThat(browser.run("return measure.value").asText()).isEqualTo("auc");

    browser.hover("#quality .u-over", 12.5 / 57);
    assertThat(browser.text("#quality .u-series > *")).containsPattern("Version 3 0\\.6\\d\\d");

    browser.drag("#quality .u-over", 8.0 / 57, 14.0 / 57);
    Site.patiently().until(() -> !browser.text("#versions").contains("Version 8"));
    assertThat(browser.address()).contains("from=", "to=");
    assertThat(browser.text("#versions"))
        .contains("Version 2", "Version 3")
        .doesNotContain("Version 1");
    assertThat(browser.text("#tiles")).isEqualTo("Version 8 has no figures in this range.");

    browser.click("#version [value='3']");
    browser.awaitText("#drifted", "Version 3");
    assertThat(browser.text("#drift tr:nth-child(2) :is(bdi, .bad)"))
        .matches(ARABIC + " \\d+\\.\\d+");
    checkLegible("zoomed");

    browser.type("#quality th[role=button]", " ");
    assertThat(browser.text("#quality [aria-pressed=false]")).isEqualTo("Version 2");
    browser.click("#reset");
    browser.awaitText("#versions", "Version 8");
  }

  @Test
  @Order(5)
  void aShadowInALongWaitIsComparedOnTheSameEventsAndThenBesideAnImportedCanary() throws Exception {
    long start = release(model, RolloutMode.of(null, true)).effectiveAt();
    metrics.early(second(8, start - 500, 0), DAY);
    for (int version : List.of(8, 9)) {
      metrics.counts(second(version, start, 1), "");
      metrics.early(second(version, start, 1), DAY);
    }
    browser.open(monitor.address());
    browser.awaitText(
        "#trials",
        "8, live 1,280",
        "9, shadow 1,280",
        "Both on the same events",
        "A verdict can come from");
    assertThat(browser.text("#trials")).doesNotContain("0 labelled");
    assertThat(browser.text("#measured")).contains("Version 8", "all labels");

    Path imported = folder.resolve("imported.model");
    Commands.run(
        "import", Files.writeString(folder.resolve("lightgbm.txt"), LIGHTGBM), "--out", imported);
    ReleaseHistory.Released canary = release(Model.load(imported), RolloutMode.of(10.0, false));
    metrics.counts(second(10, canary.effectiveAt(), 0), "");
    metrics.finished(second(8, canary.effectiveAt(), 1), true, canary.release().number());
    metrics.finished(second(10, canary.effectiveAt(), 0), true, canary.release().number());
    browser.open(monitor.address() + "/?version=10&range=90d");

    browser.awaitText(
        "#trials", "The canary, version 10, is worse", "Not yet known for the shadow, version 9");
    browser.awaitText("#drift", "Version 10 is imported");
    assertThat(browser.text("#changes"))
        .containsSubsequence("Canary 10 at 10%", "Shadow 9", "Version 8 live");
    checkLegible("trials");
  }

  @Test
  @Order(6)
  void theLiveVersionNeverShowsTheFiguresOfAnother() throws Exception {
    long start = release(model, RolloutMode.NONE).effectiveAt();
    browser.open(monitor.address());
    browser.awaitText("#tiles", "No figures for version 11 yet");
    metrics.counts(second(11, start, 0), "");
    metrics.finished(second(11, start, 0), true, 0);
    browser.awaitText("#health", "Version 11 is no better than the base rate");

    site.learnVersions(11, 3);
    for (int version = 12; version <= 14; version++) {
      metrics.counts(second(version, start, 1), "");
      metrics.finished(second(version, start, 1), true, 0);
    }

    browser.awaitText("#measured", "Version 14, live", "1,280 events");
    assertThat(browser.text("#tiles")).containsPattern("Normalized entropy 0\\.\\d{3}");
    assertThat(browser.text("#live")).contains("Version 14", "learnt from version 11");
    assertThat(browser.text("#versions")).contains("2 versions learnt from 11");
    assertThat(browser.text("#changes")).contains("version 14, the last of 3 in a row");
  }

  @Test
  @Order(7)
  void aPipelineWithNoLabelsShowsItsRequestsItsColdHistoryAndThenNoEvents() throws Exception {
    try (Site cards = new Site(broker.bootstrapServers(), folder)) {
      Commands.run("settings", "set", "--label-wait=1s", "--id-field=id", cards.flags());
      Path file = new HistorySite(cards).modelFile(RandomEvents.definition(false, "card"));
      try (Child run =
          cards.startPipeline(
              "kafka-streams", "cards", file, "--window=1s", "--timeout=10s", "--learn")) {
        var client = new ScoreClient(run.address()).awaitReady();
        for (int id = 0; id < 40; id++) {
          client.post(
              "/v1/score",
              "{\"id\":%d,\"card\":\"a\",\"amount\":1,\"time\":%d}"
                  .formatted(id, RandomEvents.START + id));
        }
        client.post("/v1/score", "no JSON");
        browser.open(run.address());

        browser.awaitText(
            "#tiles", "No label has arrived on " + cards.topics.labels(), "40 events");
        browser.awaitText(
            "#health",
            "41 requests, 0 failed, 1 refused; median",
            "Learner No release for now",
            "Running, up to date",
            "less history than their window");
        browser.awaitText("#live", " 0 events a second");
        assertThat(browser.text("#versions tr:nth-child(2)")).endsWith(" 40 – – – – – – –");
        JsonNode rates = Commands.getJson(run.address() + "/api/pooled").get("throughput");
        assertThat(
                rates
                    .valueStream()
                    .skip(rates.size() - 5L)
                    .map(each -> each.get("rate").asDouble()))
            .containsOnly(0.0);
        checkLegible("no-labels");
      }
    }
  }

  @Test
  @Order(8)
  void aRefusedAddressAFrozenMonitorAndAStoppedBrokerEachSaySo() throws Exception {
    browser.open(monitor.address() + "/?range=90d&by=hour");
    browser.awaitText(".banner", "refuses this address", "by hour within 8d");
    browser.click("#restart");
    browser.awaitText("#health", "Measuring");

    monitor.pause();
    browser.awaitText(".banner", "The monitor does not answer. These figures are from");
    assertThat(browser.text("#health")).startsWith("No: monitor");
    monitor.resume();
    browser.awaitText("#health", "Measuring");
    assertThat(browser.text(".banner")).isEmpty();

    started.remove(broker);
    broker.close();
    browser.awaitText(".banner", "out of date: no broker has answered for");
    HttpResponse<String> ready = Commands.get(monitor.address() + "/ready");
    assertThat(ready.statusCode() + " " + ready.body()).startsWith("503 not ready: no broker");
    checkLegible("no-broker");
  }
}
