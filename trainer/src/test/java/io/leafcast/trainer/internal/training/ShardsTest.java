package io.leafcast.trainer.internal.training;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.trainer.Flags;
import io.leafcast.trainer.GeneratedRows;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.trees.LocalBoosting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Training on many shards, as on Spark. */
class ShardsTest {
  private final Set<Object> cached = Collections.newSetFromMap(new IdentityHashMap<>());
  @TempDir Path folder;

  /** Shards in this JVM, which are known as cached until they are released. */
  private final class Parts<T> implements Shards<T> {
    private final List<T> parts;

    Parts(List<T> parts) {
      this.parts = parts;
    }

    @Override
    public <U> Shards<U> map(Step<T, U> step) {
      return new Parts<>(parts.stream().map(step).toList());
    }

    @Override
    public Shards<T> cached() {
      cached.add(this);
      return this;
    }

    @Override
    public <R> R reduce(Step<T, R> step, Merge<R> merge) {
      return parts.stream().map(step).reduce(merge).orElseThrow();
    }

    @Override
    public void release() {
      cached.remove(this);
    }
  }

  /** Of the 36 pairs of nine categories, one decides the label. */
  private ShardedTable table(int shards) throws IOException {
    var random = new Random(1);
    var slices = new ArrayList<ShardedTable.Slice>();
    int rows = 6400 / shards;
    for (int shard = 0; shard < shards; shard++) {
      long first = (long) shard * rows;
      Path file =
          GeneratedRows.write(
              folder.resolve(shards + "-" + shard + ".csv"),
              "t,a,b,c,d,e,f,g,h,i,y",
              rows,
              row -> {
                int[] values = random.ints(9, 0, 17).toArray();
                double rate = (values[3] * values[7] + values[3]) % 17 < 6 ? 0.8 : 0.1;
                return first
                    + row
                    + IntStream.of(values)
                        .mapToObj(value -> ",v" + value)
                        .collect(Collectors.joining())
                    + (random.nextDouble() < rate ? ",1" : ",0");
              });
      slices.add(new ShardedTable.Slice(Tables.open(file), first));
    }
    return new ShardedTable(slices.get(0).table(), new Parts<>(slices));
  }

  private List<String> crosses(int shards, String flags) throws IOException {
    Settings settings = Flags.settings(("--label=y --rounds=3 --depth=2 " + flags).split(" "));
    Model model =
        Training.train(
            new TrainingInput(table(shards), null, new LocalHistory()),
            settings,
            () -> new LocalBoosting(settings),
            ProgressListener.SILENT);
    return model.definition().features().transforms().stream()
        .filter(Transform.Cross.class::isInstance)
        .map(cross -> Arrays.toString(cross.inputs()))
        .toList();
  }

  @ParameterizedTest
  @ValueSource(strings = {"--ignore=t", "--time-column=t --threshold=recall=0.5"})
  void oneShardAndSixteenGiveTheSameCrossesAndNothingStaysCached(String flags) throws IOException {
    assertThat(crosses(16, flags)).isNotEmpty().isEqualTo(crosses(1, flags));
    assertThat(cached).isEmpty();
  }
}
