package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.report.internal.html.HtmlReport;
import io.leafcast.report.internal.inspection.RuleText;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the report module says about a model that was really trained. */
class ReportTest {
  private static final String MARKUP = "<img src=x>";
  private static final String PYTHON = "/usr/bin/python3";
  private static final ObjectMapper JSON = new ObjectMapper();

  /** It reads lines of label, weight and probability. */
  private static final String SCIKIT_LEARN =
      """
      import json, sys, numpy
      from sklearn import metrics as m
      y, w, p = numpy.loadtxt(sys.stdin, unpack=True)
      k = dict(sample_weight=w)
      print(json.dumps({
        '/model/auc': m.roc_auc_score(y, p, **k),
        '/model/logLoss': m.log_loss(y, p, **k),
        '/prAuc': m.average_precision_score(y, p, **k),
        '/accuracy': m.accuracy_score(y, p > 0.5, **k),
        '/labels/1/precision': m.precision_score(y, p > 0.5, **k),
        '/labels/1/recall': m.recall_score(y, p > 0.5, **k),
        '/labels/0/precision': m.precision_score(y, p > 0.5, pos_label=0, **k),
        '/labels/0/recall': m.recall_score(y, p > 0.5, pos_label=0, **k),
        '/confusion/falsePositives': m.confusion_matrix(y, p > 0.5, **k)[0, 1]}))
      """;

  @TempDir static Path folder;
  private static final List<Row> ROWS = new ArrayList<>();
  private static Model model;
  private static Evaluation evaluation;

  private record Row(int size, String kind, double weight, int label) {
    Prediction score() {
      return model.newScorer().score(Map.of("size", size, MARKUP, kind));
    }
  }

  /** Few distinct rows, so that most scores are ties. */
  @BeforeAll
  static void evaluate() throws IOException {
    var random = new Random(1);
    var text = new StringBuilder("size," + MARKUP + ",w,y\n");
    while (ROWS.size() < 600) {
      int size = random.nextInt(6);
      boolean odd = random.nextBoolean();
      var row =
          new Row(
              size,
              "</td>{{roc}}$1" + odd,
              random.nextInt(9) / 4.0,
              random.nextInt(10) < size + (odd ? 3 : 0) ? 1 : 0);
      ROWS.add(row);
      text.append(row.size + "," + row.kind + "," + row.weight + "," + row.label + "\n");
    }
    Path file = Files.writeString(folder.resolve("a&b.csv"), text);
    model =
        Flags.train(
            file,
            "--label=y",
            "--weight=w",
            "--depth=3",
            "--rounds=5",
            "--validation-share=0",
            "--feature-subset=all");
    evaluation = Evaluation.of(model, Tables.open(file), Settings.NONE, warning -> {});
  }

  @Test
  void agreesWithScikitLearnOnWeightedRowsWithTies() throws Exception {
    assumeTrue(
        Files.exists(Path.of("/usr/lib/python3/dist-packages/sklearn")),
        "Debian's python3-sklearn is absent");
    Process python = new ProcessBuilder(PYTHON, "-c", SCIKIT_LEARN).start();
    try (var in = python.outputWriter()) {
      for (Row row : ROWS) {
        in.write(row.label + " " + row.weight + " " + row.score().probability() + "\n");
      }
    }
    JsonNode expected = JSON.readTree(python.getInputStream());

    assertThat(expected.properties())
        .hasSize(9)
        .allSatisfy(
            each ->
                assertThat(evaluation.json().at(each.getKey()).asDouble())
                    .as(each.getKey())
                    .isCloseTo(each.getValue().asDouble(), within(1e-10)));
  }

  @Test
  void theLossAfterTheLastTreeIsThatOfTheTreesAlone() {
    assertThat(evaluation.lossAfterEachTree()).hasSize(5);
    assertThat(evaluation.lossAfterEachTree()[4])
        .isLessThan(evaluation.lossAfterEachTree()[0])
        .isCloseTo(evaluation.metrics().figures().get("trees").logLoss(), within(1e-12));
  }

  @Test
  void theReportLoadsNothingAndKeepsUsersTextAsText() {
    String page = new HtmlReport(evaluation, MARKUP).page();

    assertThat(page)
        .contains("&lt;img src=x&gt;", "&lt;/td&gt;{{roc}}$1", "a&amp;b.csv")
        .doesNotContain("<img", "<script", "://", "NaN");
    assertThat(page.split("<svg ")).hasSize(5);
  }

  @Test
  void eachRowMeetsTheRuleOfItsLeafAndOfNoOther() {
    var leaves = new ArrayList<RuleText.Leaf>();
    new RuleText(model.definition()).leaves(leaves::add);

    assertThat(leaves)
        .hasSizeGreaterThan(15)
        .noneMatch(leaf -> leaf.rule().matches(".*size <.*size <.*"));
    for (Row row : ROWS) {
      assertThat(
              leaves.stream()
                  .filter(
                      leaf ->
                          Stream.of(leaf.rule().split(" and ")).allMatch(test -> meets(row, test)))
                  .mapToInt(RuleText.Leaf::leaf)
                  .toArray())
          .isEqualTo(row.score().leaves());
    }
  }

  private static boolean meets(Row row, String test) {
    String[] words = test.split(" ");
    if (words[0].equals("size")) {
      return row.size < Double.parseDouble(words[2]) == words[1].equals("<");
    }
    return test.contains(row.kind) != test.contains(" not in ");
  }
}
