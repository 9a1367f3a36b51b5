package io.leafcast.trainer.internal.trees;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.PublicData;
import java.io.IOException;
import ml.dmlc.xgboost4j.java.XGBoostError;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

@Tag("slow")
class PublicDataIT {
  @ParameterizedTest
  @CsvSource({"criteo/clicks-45k.csv, Label, 45840", "bank/bank-full.csv, y, 45211"})
  void findsXgboostsLeavesOnEveryRowAndAtEverySplit(String name, String label, int rows)
      throws IOException, XGBoostError {
    var agreement = new LeafAgreement(PublicData.file(name), label, 500);

    assertThat(agreement.checkEveryRow()).isEqualTo(rows);
    assertThat(agreement.checkEverySplit()).isGreaterThan(1000);
  }
}
