package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import io.leafcast.cli.internal.Leafcast;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.examples.ModelExample;
import io.leafcast.history.RandomEvents;
import io.leafcast.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import picocli.CommandLine;

/** Keeps the docs true to the code. */
class DocsTest {
  private static final Pattern JAVA = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
  private static final Pattern LINK = Pattern.compile("]\\(([^)#:]*)(?:#([^)]+))?\\)");

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Commands.ROOT.resolve("docs"))) {
      return Stream.concat(Stream.of(Commands.ROOT.resolve("README.md")), docs)
          .filter(page -> page.toString().endsWith(".md"))
          .toList();
    }
  }

  static List<Path> changelog() {
    return List.of(Commands.ROOT.resolve("CHANGELOG.md"));
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyJavaExampleIsCodeThatTheTestsCompileAndRun(Path page) throws IOException {
    var compiled = new StringBuilder();
    for (String folder :
        List.of(
            "src/test/java/io/leafcast/examples",
            "verification/src/it/service/src/test/java/com/example")) {
      try (Stream<Path> sources =
          Files.list(Commands.ROOT.resolve("distribution").resolve(folder))) {
        for (Path source : sources.toList()) {
          compiled.append(Files.readString(source));
        }
      }
    }

    assertThat(JAVA.matcher(Files.readString(page)).results().map(block -> block.group(1)))
        .allMatch(example -> squeezed(compiled.toString()).contains(squeezed(example)));
  }

  @ParameterizedTest
  @MethodSource({"pages", "changelog"})
  void everyLinkLeadsToAFileAndItsHeading(Path page) throws IOException {
    for (MatchResult link : LINK.matcher(Files.readString(page)).results().toList()) {
      Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
      assertThat(target).exists();
      if (link.group(2) != null) {
        assertThat(
                Files.readAllLines(target).stream()
                    .filter(line -> line.startsWith("#"))
                    .map(
                        heading ->
                            heading
                                .toLowerCase(Locale.ROOT)
                                .replaceAll("[^\\w -]", "")
                                .strip()
                                .replace(' ', '-')))
            .as(link.group())
            .contains(link.group(2));
      }
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void theIndexListsEveryPage(Path page) throws IOException {
    Path index = Commands.ROOT.resolve("docs/README.md");
    Path listing = page.equals(index) ? Commands.ROOT.resolve("README.md") : index;
    assertThat(Files.readString(listing))
        .contains("(" + listing.getParent().relativize(page) + ")");
  }

  /** Spark's commands have tests of their own, and those on its page are only parsed. */
  @ParameterizedTest
  @MethodSource("pages")
  void aTestRunsEveryPageThatHasCommands(Path page) throws IOException {
    String name = Commands.ROOT.relativize(page).toString();
    if (!Manual.commands(page).isEmpty() && !name.equals("docs/spark.md")) {
      assertThat(Stream.concat(TutorialIT.PAGES.stream(), ManualIT.PAGES.stream())).contains(name);
    }
  }

  @Test
  void theManualStaysShort() throws IOException {
    int words = 0;
    for (Path page : pages()) {
      words += Files.readString(page).split("\\s+", -1).length;
    }
    assertThat(words).isLessThanOrEqualTo(18_000);
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyCommandHasOnlyOptionsThatExist(Path page) throws IOException {
    Manual.commands(page).forEach(DocsTest::parse);
  }

  @Test
  void everyHelpHasAnExampleThatParses() {
    var commands = new ArrayDeque<>(parser().getSubcommands().values());
    while (!commands.isEmpty()) {
      CommandLine command = commands.pop();
      commands.addAll(command.getSubcommands().values());
      String footer = String.join("\n", command.getCommandSpec().usageMessage().footer());
      assertThat(footer).contains(command.getCommandSpec().qualifiedName());
      Manual.commands(footer).forEach(DocsTest::parse);
    }
  }

  @Test
  void bashCompletesCommandsAndFlags(@TempDir Path folder) throws Exception {
    Path script = Files.writeString(folder.resolve("completion"), Commands.run("completion"));
    String ask =
        "source \"$0\"; COMP_WORDS=(leafcast monitor --label-w); COMP_CWORD=2;"
            + " COMP_LINE=${COMP_WORDS[*]}; _complete_leafcast; echo ${COMPREPLY[*]}";

    assertThat(Child.of(folder, "bash", "-c", ask, script).succeed().strip())
        .isEqualTo("--label-wait");
  }

  private static CommandLine parser() {
    return Leafcast.commandLine("completion");
  }

  private static void parse(List<String> command) {
    assertThatCode(() -> parser().parseArgs(command.toArray(String[]::new)))
        .as(command.toString())
        .doesNotThrowAnyException();
  }

  @Test
  void theTrainingExampleGivesAModelThatScoresAsPredictDoes(@TempDir Path folder)
      throws IOException {
    Path data = folder.resolve("clicks.csv");
    Path model = folder.resolve("clicks.model");
    ClickStream.write(data, 1, 500, false);
    Path row = Files.writeString(folder.resolve("row.csv"), "device,age\nphone,31\n");

    ModelExample.train(data, model);
    String others = "site,browser,country,topic,placement,hour,visits,days_since_click,price";

    assertThat(
            Model.load(model).newScorer().score(Map.of("device", "phone", "age", 31)).probability())
        .isEqualTo(
            Commands.jsonLines(Commands.run("predict", model, row, "--absent-columns", others))
                .get(0)
                .get("probability")
                .asDouble());
  }

  private static String squeezed(String code) {
    return code.replaceAll("\\s", "");
  }

  @Test
  void theHistoryExampleScoresAFirstPayment() {
    Model model = RandomEvents.model(HistorySite.TWO_KEYS);

    assertThat(
            ModelExample.scoreWithHistory(
                    model, Map.of("time", "2026-02-01", "card", "a", "amount", 1))
                .margin())
        .isEqualTo(-1);
  }
}
