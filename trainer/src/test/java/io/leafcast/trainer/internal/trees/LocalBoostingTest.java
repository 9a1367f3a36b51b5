package io.leafcast.trainer.internal.trees;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.internal.sample.ClickStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import ml.dmlc.xgboost4j.java.XGBoostError;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LocalBoostingTest {
  @TempDir Path folder;

  @Test
  void findsXgboostsLeavesOnClicks() throws IOException, XGBoostError {
    Path file = folder.resolve("clicks.csv");
    ClickStream.write(file, 1, 4000, false);
    var agreement = new LeafAgreement(file, ClickStream.LABEL, 15);

    assertThat(agreement.checkEveryRow()).isEqualTo(4000);
    assertThat(agreement.checkEverySplit()).isGreaterThan(100);
  }

  @Test
  void findsXgboostsLeavesWhereNumbersAreExtremeAndMissingMatters()
      throws IOException, XGBoostError {
    List<String> odd =
        List.of("inf", "-inf", "1e300", "-1e300", "0", "-0.0", "NaN", "1e-50", "0.1");
    var random = new Random(1);
    var text = new StringBuilder("odd,day,flag,kind,y\n");
    for (int row = 0; row < 3000; row++) {
      int pick = random.nextInt(odd.size());
      int day = random.nextInt(9);
      boolean flag = random.nextBoolean();
      boolean kind = random.nextBoolean();
      boolean positive =
          random.nextInt(12) < 3 * (pick % 2) + day % 4 + (flag ? 3 : 0) + (kind ? 2 : 0);
      text.append(
          String.join(
              ",",
              odd.get(pick),
              "" + (20180128 + day),
              flag ? "1" : "",
              kind ? "a" : "",
              positive ? "1\n" : "0\n"));
    }
    var agreement = new LeafAgreement(Files.writeString(folder.resolve("odd.csv"), text), "y", 15);

    assertThat(agreement.checkEveryRow()).isEqualTo(3000);
    assertThat(agreement.checkEverySplit()).isGreaterThan(100);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--objective=squared",
        "--objective=rank --group=hour",
        "--param=booster=dart --param=rate_drop=0.3",
        "--param=num_parallel_tree=2",
        "--param=objective=binary:logitraw",
        "--leaves=5 --one-hot=device"
      })
  void findsXgboostsMarginsWithOtherObjectivesAndBoosters(String flags)
      throws IOException, XGBoostError {
    Path file = folder.resolve("clicks.csv");
    ClickStream.write(file, 1, 800, false);

    assertThat(new LeafAgreement(file, ClickStream.LABEL, 6, flags.split(" ")).checkEveryRow())
        .isEqualTo(800);
  }
}
