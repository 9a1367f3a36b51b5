package io.leafcast.importer.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.data.PublicData;
import io.leafcast.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Models that the libraries' own releases saved, with the probabilities that those gave. */
class PublicModelsTest {
  private final Imports imports = new Imports();

  static Stream<Arguments> audits() {
    var all = new ArrayList<Arguments>();
    for (String gaps : List.of("", "NA")) {
      for (String version : List.of("1.7.2", "2.0.3", "3.1.1", "3.4.1")) {
        String flag =
            version.startsWith("1")
                ? "--feature-map=Audit" + gaps + ".fmap"
                : version.startsWith("2") ? "--categories-from=Audit" + gaps + ".csv" : "";
        for (String format : List.of(".json", ".ubj")) {
          all.add(
              Arguments.of(
                  "xgboost/" + version, "BinomialClassificationAudit" + gaps + format, gaps, flag));
        }
      }
      all.add(Arguments.of("lightgbm/4.6.0", "ClassificationAudit" + gaps + ".txt", gaps, ""));
    }
    all.add(Arguments.of("lightgbm/4.6.0", "RFClassificationAudit.txt", "", ""));
    all.add(Arguments.of("lightgbm/4.6.0", "ClassificationAudit.txt", "Invalid", ""));
    Stream.of("2.4.0", "3.5.0", "4.1.0")
        .forEach(version -> all.add(Arguments.of("spark/" + version, "GBTAudit.zip", "", "")));
    return all.stream();
  }

  @ParameterizedTest
  @MethodSource("audits")
  void matchesTheSourcesOwnProbabilities(String folder, String source, String variant, String flag)
      throws IOException {
    Path home = PublicData.model(folder);
    Model model =
        imports.model(
            home.resolve(source),
            flag.isEmpty() ? new String[0] : new String[] {flag.replace("=", "=" + home + "/")});
    Path expected = home.resolve(source.replaceFirst("Audit.*", "Audit" + variant + ".csv"));

    assertProbabilities(
        imports.predict(model, home.resolve("Audit" + variant + ".csv")),
        Files.readAllLines(expected).stream().skip(1).map(line -> line.split(",")[2]).toList());
  }

  @Test
  void matchesLightGbm2sDartOnAFileWithNoHeader() throws IOException {
    Path home = PublicData.model("lightgbm/breast-cancer");

    assertProbabilities(
        imports.predict(
            imports.model(home.resolve("lg_dart_breast_cancer.model")),
            home.resolve("breast_cancer_test.tsv")),
        Files.readAllLines(home.resolve("lg_dart_breast_cancer_true_predictions.txt")));
  }

  @Test
  void findsLightGbm3sLeaves() throws IOException {
    Path home = PublicData.model("lightgbm/breast-cancer");
    List<List<Integer>> numbers =
        LightGbmImportTest.leavesInPreorder(Files.readString(home.resolve("lg_breast_cancer.txt")));

    List<JsonNode> scores =
        imports.predict(
            imports.model(home.resolve("lg_breast_cancer.txt")),
            home.resolve("lg_breast_cancer_data.txt"));

    assertThat(
            scores.stream()
                .map(
                    score ->
                        IntStream.range(0, numbers.size())
                            .mapToObj(
                                tree ->
                                    numbers
                                        .get(tree)
                                        .get(score.get("leaves").get(tree).asInt())
                                        .toString())
                            .collect(Collectors.joining(" "))))
        .isNotEmpty()
        .containsExactlyElementsOf(
            Files.readAllLines(home.resolve("lg_breast_cancer_data_pred_leaves.txt")));
  }

  @ParameterizedTest
  @CsvSource({
    "lightgbm/4.6.0/LinearTreeClassificationAudit.txt, has linear trees",
    "spark/4.1.0/LogisticRegressionAudit.zip, SQLTransformer cannot be reproduced"
  })
  void refusesByName(String source, String reason) {
    Path file = PublicData.model(source);

    assertThatThrownBy(() -> imports.model(file))
        .hasMessageStartingWith(file.toString())
        .hasMessageContaining(reason);
  }

  private static void assertProbabilities(List<JsonNode> scores, List<String> expected) {
    assertThat(scores.stream().mapToDouble(score -> score.get("probability").asDouble()).toArray())
        .hasSizeGreaterThan(50)
        .containsExactly(
            expected.stream().mapToDouble(Double::parseDouble).toArray(), within(1e-6));
  }
}
