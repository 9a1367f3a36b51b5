package io.leafcast.trainer.internal.inference;

import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.definition.Label;
import java.io.Serializable;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/**
 * Finds out why rows of a table have the same inputs. Parts can be merged.
 *
 * <ul>
 *   <li>They are <b>copies</b>, as after a repeated export or oversampling. A split that parts them
 *       rewards a model for memorising.
 *   <li>They are <b>aggregated</b>: one row counts the positives, and one the negatives. A split
 *       that parts them teaches the model the opposite of what it is then tested on.
 *   <li>They repeat <b>by nature</b>, since few values are possible or a user comes again. Their
 *       labels then differ at times, and new rows will repeat them too, so a split must part them.
 * </ul>
 */
public final class RepeatSurvey implements Serializable {
  private static final int MOST_KEYS = 10_000;
  private static final int FEWEST_PAIRS = 5;

  /** Rows that are alike by chance repeat a label at least as often as they differ in it. */
  private static final int PAIRS_FOR_EACH_REPEAT = 4;

  /** Fewer copies than this share of each label's rows do not repay memorising them. */
  private static final double NOTABLE_SHARE = 0.05;

  /** Copies repeat this many times as often as independent columns would. */
  private static final int BEYOND_CHANCE = 5;

  /** Inputs that more than this share of the rows have, and more than 50, repeat by nature. */
  private static final double COMMON_SHARE = 0.02;

  private static final int MOST_COPIES = 50;

  /** The rows with one key: its parts, and their count by label. */
  private record Rows(long[] parts, long[] counts) implements Serializable {
    long count() {
      return counts[0] + counts[1];
    }
  }

  private final RowKey key;

  /** The smallest keys are kept, as a sample. */
  private final TreeMap<Long, Rows> sample = new TreeMap<>();

  private final FrequencyCounter<Long> frequent = new FrequencyCounter<>((int) (4 / COMMON_SHARE));
  private final long[] rows = new long[2];

  private RepeatSurvey(RowKey key) {
    this.key = key;
  }

  /** Returns a survey for each key. */
  public static List<RepeatSurvey> of(
      ShardedTable data, List<RowKey> keys, int labels, Label label) {
    return data.scan(
        slice -> keys.stream().map(RepeatSurvey::new).toList(),
        (surveys, row, index) -> {
          int value = label.read(row.cell(labels));
          if (value == 0 || value == 1) {
            surveys.forEach(survey -> survey.add(row, value));
          }
        },
        (first, later) -> Shards.inPairs(first, later, RepeatSurvey::merge));
  }

  private void merge(RepeatSurvey later) {
    later.sample.forEach(this::add);
    frequent.merge(later.frequent);
    Arrays.setAll(rows, label -> rows[label] + later.rows[label]);
  }

  public RowKey key() {
    return key;
  }

  public boolean isAggregated() {
    long pairs = keys(each -> each.counts[0] == 1 && each.counts[1] == 1);
    long repeats = keys(each -> each.counts[0] > 1 || each.counts[1] > 1);
    return pairs >= FEWEST_PAIRS && pairs > PAIRS_FOR_EACH_REPEAT * repeats;
  }

  public boolean hasCopies() {
    int rarer = rows[1] <= rows[0] ? 1 : 0;
    long mixed = keys(each -> each.counts[0] > 0 && each.counts[1] > 0);
    return mixed <= keys(each -> isCopied(each, rarer)) / 2
        && IntStream.of(0, 1).anyMatch(this::hasCopies);
  }

  /** The sorted keys that are too common to be those of copies. */
  public long[] commonKeys() {
    return frequent.commonest().stream()
        .filter(each -> isCommon(frequent.count(each)))
        .mapToLong(each -> each)
        .sorted()
        .toArray();
  }

  private boolean hasCopies(int label) {
    double repeated =
        (double) keys(each -> isCopied(each, label)) / keys(each -> each.counts[label] > 0);
    long copies = rows(each -> isCopied(each, label) ? each.counts[label] - 1 : 0);
    return copies >= NOTABLE_SHARE * rows(each -> each.counts[label])
        && repeated > BEYOND_CHANCE * twinsByChance();
  }

  private boolean isCopied(Rows each, int label) {
    return each.counts[label] > 1 && each.counts[1 - label] == 0 && !isCommon(each.count());
  }

  private boolean isCommon(long count) {
    return count > Math.max(MOST_COPIES, COMMON_SHARE * (double) (rows[0] + rows[1]));
  }

  /**
   * How many others a row would be the same as, if its columns were drawn independently. A category
   * is drawn from the values that were seen, but a number may take any other.
   */
  private double twinsByChance() {
    double distinct = sample.size();
    double twins = distinct * (double) (rows[0] + rows[1]) / rows(Rows::count);
    for (int part = 0; part < key.parts(); part++) {
      var counts = new HashMap<Long, Double>();
      for (Rows each : sample.values()) {
        counts.merge(each.parts[part], 1.0, Double::sum);
      }
      double pairs = counts.values().stream().mapToDouble(count -> count * count).sum();
      twins *= (key.numbers().get(part) ? pairs - distinct : pairs) / (distinct * distinct);
    }
    return twins;
  }

  private long keys(Predicate<Rows> wanted) {
    return sample.values().stream().filter(wanted).count();
  }

  private long rows(ToLongFunction<Rows> count) {
    return sample.values().stream().mapToLong(count).sum();
  }

  private void add(TableRow row, int label) {
    long[] parts = key.parts(row);
    long hash = RowKey.of(parts);
    rows[label]++;
    frequent.add(hash, 1);
    add(hash, new Rows(parts, new long[] {1L - label, label}));
  }

  private void add(long hash, Rows more) {
    if (sample.size() < MOST_KEYS || hash <= sample.lastKey()) {
      Rows own = sample.putIfAbsent(hash, more);
      if (own != null) {
        Arrays.setAll(own.counts, label -> own.counts[label] + more.counts[label]);
      } else if (sample.size() > MOST_KEYS) {
        sample.pollLastEntry();
      }
    }
  }
}
