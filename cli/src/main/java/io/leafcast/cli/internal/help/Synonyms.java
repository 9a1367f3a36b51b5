package io.leafcast.cli.internal.help;

import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** The words that XGBoost, LightGBM, Spark and Kafka's own tools use for Leafcast's. */
final class Synonyms {
  /** Each line has Leafcast's word, and then the others. */
  private static final List<String> LINES =
      List.of(
          "--rounds n-estimators num-trees num-round num-boost-round num-iterations max-iter",
          "--depth max-depth",
          "--leaves num-leaves max-leaves",
          "--step-size learning-rate eta lr",
          "--bins max-bin max-bins",
          "--min-rows min-data-in-leaf min-child-samples min-instances-per-node",
          "--min-weight min-child-weight",
          "--min-gain gamma min-split-gain",
          "--patience early-stopping early-stopping-rounds",
          "--test-share test-size",
          "--seed random-state",
          "--label target y label-col label-column",
          "--ignore drop exclude",
          "--separator sep delimiter",
          "--out o output",
          "--rows n count",
          "--max limit max-messages",
          "--id-field id id-column",
          "--label-wait label-delay wait",
          "--label-delay label-wait",
          "--parallelism threads",
          "--application-id group group-id",
          "--name topic",
          "--bootstrap-servers b broker brokers broker-list kafka servers",
          "--kafka-config config command-config consumer.config producer.config",
          "--schema-registry registry schema-registry-url",
          "--verbose v debug",
          "--version version v",
          "train fit",
          "sample generate init",
          "publish deploy release push",
          "score serve run stream",
          "send produce",
          "tail consume",
          "monitor dashboard",
          "evaluate test",
          "rollback undo revert",
          "list ls status versions");

  private Synonyms() {}

  static Stream<String> of(String word) {
    return LINES.stream()
        .map(line -> List.of(line.split(" ", -1)))
        .filter(
            line -> line.stream().skip(1).anyMatch(other -> letters(other).equals(letters(word))))
        .map(line -> line.get(0));
  }

  /** Makes stepSize, step_size and --step-size the same. */
  static String letters(String word) {
    return word.replaceAll("[-_.]", "").toLowerCase(Locale.ROOT);
  }
}
