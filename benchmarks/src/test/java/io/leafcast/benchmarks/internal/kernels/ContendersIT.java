package io.leafcast.benchmarks.internal.kernels;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Keeps the benchmarks honest: every peer's copy of a model must give Leafcast's results. */
@Tag("slow")
class ContendersIT {
  @ParameterizedTest
  @ValueSource(strings = {"predictLeaf", "inplace", "lightGbm", "spark", "predictor"})
  void aPeerAgreesWithLeafcastOnRowsWithGaps(String peer, @TempDir Path folder) throws Exception {
    BenchmarkRows rows = BenchmarkRows.dense(1, 500);
    IntStream.range(0, 500).forEach(row -> rows.cells()[row][row % 5] = Float.NaN);
    Path model = rows.boost(8, 4, folder.resolve("model.json"));

    assertThat(Contender.named(peer, model, rows).probabilities())
        .containsExactly(Contender.named("row", model, rows).probabilities(), within(1e-6));
  }
}
