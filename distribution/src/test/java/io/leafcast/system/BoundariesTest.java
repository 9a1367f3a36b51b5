package io.leafcast.system;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noMethods;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** The boundaries that the modules' lists of banned dependencies cannot draw. */
class BoundariesTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(
              place -> !place.contains("test-classes") && !place.contains("-tests.jar"))
          .importPackages("io.leafcast");

  @Test
  void thePublicApiIsThisListAndNoMore() {
    assertThat(
            PRODUCT.stream()
                .filter(
                    type ->
                        type.getModifiers().contains(JavaModifier.PUBLIC) && type.isTopLevelClass())
                .map(JavaClass::getName)
                .filter(name -> !name.contains(".internal."))
                .map(name -> name.substring("io.leafcast.".length())))
        .containsExactlyInAnyOrder(
            "LeafcastException",
            "WrongCallException",
            "model.Model",
            "model.Prediction",
            "model.Scorer",
            "modeltopic.ModelTopic",
            "scorer.ScorerSettings",
            "scorer.flink.FlinkScorer",
            "scorer.streams.KafkaStreamsScorer",
            "trainer.Trainer",
            "trainer.ProgressListener",
            "trainer.TrainingOptions",
            "trainer.TrainingResult");
  }

  @Test
  void everyPackageDeclaresItsNullness() {
    assertThat(PRODUCT.stream().map(JavaClass::getPackage).distinct())
        .isNotEmpty()
        .allMatch(found -> found.isAnnotatedWith(NullMarked.class));
  }

  @Test
  void scoringCallsNoNativeCodeOfOursOrXgboosts() {
    noMethods().should().haveModifier(JavaModifier.NATIVE).check(PRODUCT);
    noClasses()
        .that()
        .resideOutsideOfPackage("io.leafcast.trainer..")
        .should()
        .dependOnClassesThat()
        .resideInAPackage("ml.dmlc..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheCommandPrintsOrExits() {
    noClasses()
        .that()
        .resideOutsideOfPackage("io.leafcast.cli..")
        .should()
        .accessField(System.class, "out")
        .orShould()
        .accessField(System.class, "err")
        .orShould()
        .callMethod(System.class, "exit", int.class)
        .check(PRODUCT);
  }
}
