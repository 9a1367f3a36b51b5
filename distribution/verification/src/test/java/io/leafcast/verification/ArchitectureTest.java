package io.leafcast.verification;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static io.leafcast.verification.Product.CLASSES;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaModifier;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** The boundaries between packages, over every module. */
class ArchitectureTest {
  private static final int MOST_TYPES_IN_A_PACKAGE = 16;

  @Test
  void everyModuleIsLookedAt() {
    assertThat(CLASSES.stream().map(Product::moduleOf).distinct())
        .containsExactlyInAnyOrderElementsOf(Product.MODULES)
        .contains("trainer/spark", "benchmarks");
  }

  @Test
  void noPackagesDependOnEachOtherInACycle() {
    slices().matching("io.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void modulesUseJustTheInternalPackagesThatOthersOffer() throws IOException {
    var offered = new TreeSet<String>();
    for (String line : Files.readAllLines(Product.ROOT.resolve("config/offered-packages.txt"))) {
      if (!line.startsWith("#")) {
        String[] words = line.split(" +");
        Stream.of(words)
            .skip(2)
            .forEach(rest -> offered.add(words[0] + ": " + words[1] + "." + rest));
      }
    }
    var used = new TreeMap<String, String>();
    for (JavaClass type : CLASSES) {
      for (Dependency use : type.getDirectDependenciesFromSelf()) {
        JavaClass target = use.getTargetClass().getBaseComponentType();
        String owner = Product.moduleOf(target);
        if (owner != null && Product.isInternal(target) && !owner.equals(Product.moduleOf(type))) {
          used.put(owner + ": " + target.getPackageName(), use.getDescription());
        }
      }
    }

    assertThat(offered).as("each offered package is needed").isSubsetOf(used.keySet());
    used.keySet().removeAll(offered);
    assertThat(used).as("uses of packages that are not offered").isEmpty();
  }

  @Test
  void aPackageIsSmallAndInOneModule() {
    Map<String, List<JavaClass>> packages =
        CLASSES.stream()
            .filter(type -> type.isTopLevelClass() && !type.getSimpleName().equals("package-info"))
            .collect(Collectors.groupingBy(JavaClass::getPackageName));

    assertThat(packages)
        .allSatisfy(
            (name, types) -> {
              assertThat(types).as(name).hasSizeLessThanOrEqualTo(MOST_TYPES_IN_A_PACKAGE);
              assertThat(types.stream().map(Product::moduleOf).distinct()).as(name).hasSize(1);
            });
  }

  @Test
  void thePublicApiIsThisListAndNoMore() {
    assertThat(
            Product.publicClasses().map(type -> type.getName().substring("io.leafcast.".length())))
        .containsExactlyInAnyOrder(
            "LeafcastException",
            "ProgressListener",
            "WrongCallException",
            "data.Rows",
            "history.History",
            "scorer.EnricherSettings",
            "scorer.flink.FlinkEnricher",
            "scorer.streams.KafkaStreamsEnricher",
            "importer.ImportOptions",
            "importer.ModelImporter",
            "model.BoundScorer",
            "model.ColumnBinding",
            "model.Explanation",
            "model.Model",
            "model.ModelColumn",
            "model.ModelProvenance",
            "model.ModelQuality",
            "model.Prediction",
            "model.Reason",
            "model.ReleaseGate",
            "model.RowBlock",
            "model.RowValues",
            "model.Scorer",
            "modeltopic.FollowOptions",
            "modeltopic.LiveModel",
            "modeltopic.LiveScore",
            "modeltopic.ModelTopic",
            "modeltopic.ModelVersion",
            "modeltopic.PipelineSettings",
            "modeltopic.Rollout",
            "pipeline.Pipeline",
            "pipeline.PipelineOptions",
            "modeltopic.SelectedModel",
            "report.EvaluationOptions",
            "report.EvaluationResult",
            "report.Evaluator",
            "scorer.ScoreAudit",
            "scorer.ScorerSettings",
            "scorer.flink.FlinkScorer",
            "scorer.streams.KafkaStreamsScorer",
            "serve.ScoreServer",
            "serve.ServeOptions",
            "spark.LeafcastTransformer",
            "testkit.TestBroker",
            "testkit.TestModels",
            "trainer.BacktestResult",
            "trainer.Trainer",
            "trainer.TrainingListener",
            "trainer.TrainingOptions",
            "trainer.TrainingResult");
  }

  @Test
  void everyPackageDeclaresItsNullness() {
    assertThat(CLASSES.stream().map(JavaClass::getPackage).distinct())
        .isNotEmpty()
        .allMatch(found -> found.isAnnotatedWith(NullMarked.class));
  }

  @Test
  void onlyFittingCallsNativeCode() {
    noMethods().should().haveModifier(JavaModifier.NATIVE).check(CLASSES);
    noClasses()
        .that()
        .resideOutsideOfPackages(
            "io.leafcast.trainer.internal.trees", "io.leafcast.spark..", "io.leafcast.benchmarks..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("ml.dmlc..")
        .check(CLASSES);
  }

  @Test
  void onlyCommandsPrintOrExit() {
    noClasses()
        .that()
        .resideOutsideOfPackages("io.leafcast.cli..", "io.leafcast.benchmarks..")
        .should()
        .accessField(System.class, "out")
        .orShould()
        .accessField(System.class, "err")
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .check(CLASSES);
  }
}
