package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.examples.ModelExample;
import io.leafcast.trainer.internal.sample.ClickStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Keeps the docs true to the code. */
class DocsTest {
  private static final Pattern JAVA = Pattern.compile("```java\n(.*?)```", Pattern.DOTALL);
  private static final Pattern LINK = Pattern.compile("]\\(([^)#:]+)[)#]");

  static List<Path> pages() throws IOException {
    try (Stream<Path> docs = Files.list(Commands.ROOT.resolve("docs"))) {
      return Stream.concat(Stream.of(Commands.ROOT.resolve("README.md")), docs)
          .filter(page -> page.toString().endsWith(".md"))
          .toList();
    }
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyJavaExampleIsCodeThatTheTestsCompileAndRun(Path page) throws IOException {
    var compiled = new StringBuilder();
    try (Stream<Path> sources =
        Files.list(Commands.ROOT.resolve("distribution/src/test/java/io/leafcast/examples"))) {
      for (Path source : sources.toList()) {
        compiled.append(Files.readString(source));
      }
    }

    assertThat(JAVA.matcher(Files.readString(page)).results().map(block -> block.group(1)))
        .allMatch(example -> squeezed(compiled.toString()).contains(squeezed(example)));
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyLinkLeadsToAFile(Path page) throws IOException {
    assertThat(
            LINK.matcher(Files.readString(page))
                .results()
                .map(link -> page.resolveSibling(link.group(1))))
        .allMatch(Files::exists);
  }

  @Test
  void theTrainingAndScoringExamplesGiveWhatPredictGives(@TempDir Path folder) throws IOException {
    Path data = folder.resolve("clicks.csv");
    Path model = folder.resolve("clicks.model");
    ClickStream.write(data, 1, 500, false);
    Path row = Files.writeString(folder.resolve("row.csv"), "device,age\nphone,31\n");

    ModelExample.train(data, model);

    assertThat(ModelExample.score(model).probability())
        .isEqualTo(
            Commands.jsonLines(Commands.run("predict", model, row))
                .get(0)
                .get("probability")
                .asDouble());
  }

  private static String squeezed(String code) {
    return code.replaceAll("\\s", "");
  }
}
