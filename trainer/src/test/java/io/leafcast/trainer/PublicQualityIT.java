package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.PublicData;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.report.internal.evaluation.Evaluation;
import java.util.List;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The public data sets, as their users keep them. */
@Tag("slow")
class PublicQualityIT {

  /** Each bound is the better of XGBoost 1.7 alone and a logistic regression alone. */
  @ParameterizedTest
  @CsvSource({
    "criteo/clicks-45k.csv, --label=Label, 0.8791",
    "bank/bank-full.csv, --label=y, 0.5246",
    "adult/adult.data, --label=15, 0.5062",
    "amazon/train.csv, --label=ACTION --categorical=*, 0.7033"
  })
  void beatsTreesAloneAndARegressionAlone(String name, String flags, double bound) {
    var result = new TrainingResult(Flags.train(PublicData.file(name), flags.split(" ")));

    assertThat(result.combined().normalizedEntropy()).isLessThan(bound);
  }

  @ParameterizedTest
  @CsvSource({
    "criteo/train_sample_4K.csv, --label=Label, 916, 0.65",
    "criteo/train.txt, --label=1, 200, 0.6",
    "adult/adult.parquet, --label=y --depth=4, 9768, 0.91",
    "spark-libsvm/sample_libsvm_data.txt, --seed=0, 20, 0.95"
  })
  void trains(String name, String flags, int heldOut, double auc) {
    var result = new TrainingResult(Flags.train(PublicData.file(name), flags.split(" ")));

    assertThat(result.combined().rows()).isEqualTo(heldOut);
    assertThat(result.combined().auc()).isGreaterThan(auc);
    assertThat(result.model().columns()).doesNotContain("Id");
  }

  @ParameterizedTest
  @CsvSource({"adult/adult.data, adult/adult.test, 15, 0.92", "a9a/a9a, a9a/a9a.t, 1, 0.9"})
  void evaluatesOnThePublishedTestFile(String training, String test, String label, double auc) {
    Model model = Flags.train(PublicData.file(training), "--label=" + label, "--depth=4");
    Table table = ModelTables.open(model, List.of(PublicData.file(test)), Settings.NONE);

    QualityMetrics figures =
        Evaluation.of(model, table, Settings.NONE, Assertions::fail)
            .metrics()
            .figures()
            .get("model");

    assertThat(figures.rows()).isEqualTo(16_281);
    assertThat(figures.positives()).isEqualTo(3846);
    assertThat(figures.auc()).isGreaterThan(auc);
  }
}
