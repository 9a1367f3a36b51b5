package io.leafcast.trainer.internal.trees;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import ml.dmlc.xgboost4j.java.XGBoostError;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PublicDataIT {
  @ParameterizedTest
  @CsvSource({"criteo/clicks-45k.csv, Label, 45840", "bank/bank-full.csv, y, 45211"})
  void findsXgboostsLeavesOnEveryRowAndAtEverySplit(String name, String label, int rows)
      throws IOException, XGBoostError {
    Path file = Path.of(System.getProperty("leafcast.root"), "..", "shared", "data", name);
    assumeTrue(Files.exists(file), file + " is absent");
    var agreement = new LeafAgreement(file, label, 500);

    assertThat(agreement.checkEveryRow()).isEqualTo(rows);
    assertThat(agreement.checkEverySplit()).isGreaterThan(1000);
  }
}
