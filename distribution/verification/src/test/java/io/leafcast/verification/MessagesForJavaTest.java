package io.leafcast.verification;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.internal.settings.Setting;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.trainer.internal.training.TrainingSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** A message that a Java caller can get never sends them to a flag or a subcommand. */
class MessagesForJavaTest {
  private static final Pattern LITERAL = Pattern.compile("\"((?:\\\\.|[^\"\\\\\n])*)\"");
  private static final Pattern FORMAT_SPECIFIER = Pattern.compile("%(\\d\\$)?[,.\\d]*[dfs]");
  private static final Pattern OPTION = Pattern.compile("option \"([a-z-]+)\"");

  /**
   * These stand in classes that the API uses, but only a command can give the flag. A {@code
   * Rollout} cannot be both a canary and a shadow, and "no-header" is left only in the help.
   */
  private static final Set<String> OF_COMMANDS_ALONE =
      Set.of(
          "dir",
          "port",
          "state-dir",
          "use",
          "json",
          "shadow",
          "no-header",
          "application-id",
          "enriched-topic",
          "from",
          "until",
          "parallelism");

  /** A {@code Pipeline} runs the commands' own stages, with these at their defaults. */
  private static final Set<String> OF_STAGES =
      Set.of(
          "backfill-wait",
          "calibration-tolerance",
          "dead-letters-topic",
          "every",
          "examples-topic",
          "flink-url",
          "host",
          "join-partitions",
          "learning-rate",
          "metrics-topic",
          "rate-change",
          "scores-topic",
          "window");

  /** The arguments in the cures for a stall, which follow the name of one of Kafka's tools. */
  private static final Set<String> OF_KAFKAS_TOOLS =
      Set.of("add-config", "alter", "bootstrap-server", "command-config", "topic");

  @Test
  void everyFlagIsRewordedOrIsAnOptionThatJavaCanSet() throws IOException {
    Set<String> settable =
        Stream.of(TrainingSettings.GROUPS, ImportSettings.FOR_IMPORT)
            .flatMap(List::stream)
            .flatMap(group -> group.settings().stream())
            .map(Setting::name)
            .collect(Collectors.toSet());
    var messages = new ArrayList<String>();
    for (Path source : sourcesThatTheApiReaches()) {
      String code =
          Files.readString(source)
              .replaceAll("(?ms)^ */\\*\\*.*?\\*/", "")
              .replaceAll("\"\\s*\\+\\s*\"", "")
              .replaceAll("(?s)LOG\\.\\w+\\(.*?\\);", "");
      LITERAL
          .matcher(code)
          .results()
          .map(literal -> FORMAT_SPECIFIER.matcher(literal.group(1)).replaceAll("1"))
          .map(JavaTerms::reworded)
          .forEach(messages::add);
    }

    assertThat(messages)
        .filteredOn(message -> message.contains("option \""))
        .hasSizeGreaterThan(40);
    assertThat(messages)
        .filteredOn(message -> !message.matches(".*kafka-[a-z-]+\\.sh.*"))
        .filteredOn(message -> message.matches(".*(\\s--[a-z]|leafcast [a-z]|LEAFCAST_).*"))
        .isEmpty();
    assertThat(
            messages.stream()
                .flatMap(message -> OPTION.matcher(message).results())
                .map(option -> option.group(1)))
        .filteredOn(option -> !settable.contains(option) && !OF_COMMANDS_ALONE.contains(option))
        .filteredOn(option -> !OF_STAGES.contains(option) && !OF_KAFKAS_TOOLS.contains(option))
        .isEmpty();
  }

  private static Set<Path> sourcesThatTheApiReaches() {
    return Product.publicClasses()
        .flatMap(type -> type.getTransitiveDependenciesFromSelf().stream())
        .map(use -> use.getTargetClass().getBaseComponentType())
        .distinct()
        .filter(
            type ->
                type.isTopLevelClass()
                    && Product.moduleOf(type) != null
                    && !type.isEquivalentTo(JavaTerms.class))
        .map(
            type ->
                Product.ROOT
                    .resolve(Product.moduleOf(type))
                    .resolve("src/main/java/" + type.getName().replace('.', '/') + ".java"))
        .collect(Collectors.toSet());
  }
}
