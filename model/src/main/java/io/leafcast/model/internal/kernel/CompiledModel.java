package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.reasons.Attribution;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/** A model laid out for scoring. Immutable; each thread takes its own row and scorer from it. */
public final class CompiledModel {
  private static final int WARM_UP_ROWS = 256;

  final ForestKernel kernel;
  final int[] leafOffsets;
  final double[] leafValues;
  final LinearKernel terms;

  /** Whether the linear layer is just the trees' own values, as an imported model's is. */
  final boolean isTreesAlone;

  private final ModelDefinition definition;
  private final FeatureLayout layout;
  private final BlockLayout blockLayout;
  private volatile @Nullable Attribution attribution;

  /** It is built on first use, since a service may only ever score one row at a time. */
  private static final class BlockLayout {
    @Nullable BlockForest forest;
    volatile boolean isBuilt;
  }

  public CompiledModel(ModelDefinition definition) {
    this(definition, null);
  }

  /** Takes over the layout of {@code relative}, if the two {@link #sharesTreesWith share trees}. */
  public CompiledModel(ModelDefinition definition, @Nullable CompiledModel relative) {
    this.definition = definition;
    if (relative != null && relative.sharesTreesWith(definition)) {
      layout = relative.layout;
      kernel = relative.kernel;
      leafOffsets = relative.leafOffsets;
      leafValues = relative.leafValues;
      blockLayout = relative.blockLayout;
    } else {
      layout = new FeatureLayout(definition.features(), definition.label());
      kernel = new ForestKernel(definition.forest(), definition.features().slots());
      leafOffsets = definition.forest().leafOffsets();
      leafValues = definition.forest().leafValues();
      blockLayout = new BlockLayout();
    }
    LinearLayer linear = definition.linear();
    terms = new LinearKernel(linear.terms(), definition.features());
    isTreesAlone =
        linear.terms().isEmpty()
            && linear.bias() == definition.forest().baseMargin()
            && Arrays.equals(linear.leafWeights(), leafValues);
  }

  /**
   * Whether the other has the very same features and trees, as a learnt version has its parent's.
   */
  @SuppressWarnings("ReferenceEquality")
  public boolean sharesTreesWith(ModelDefinition other) {
    return other.forest() == definition.forest()
        && other.features() == definition.features()
        && Objects.equals(other.label(), definition.label());
  }

  public ModelDefinition definition() {
    return definition;
  }

  /** A row buffer that also picks up the named field as the row's id. */
  public FeatureRow newRow(@Nullable String idField) {
    return layout.newRow(idField);
  }

  public RowScorer newScorer() {
    return new RowScorer(this, row -> Double.NaN);
  }

  public BlockScorer newBlockScorer() {
    return new BlockScorer(this);
  }

  /** Returns the layout for blocks, or null if the forest does not suit them. */
  @Nullable BlockForest blockForest() {
    if (!blockLayout.isBuilt) {
      synchronized (blockLayout) {
        if (!blockLayout.isBuilt) {
          blockLayout.forest = BlockForest.of(definition.forest(), definition.features().slots());
          blockLayout.isBuilt = true;
        }
      }
    }
    return blockLayout.forest;
  }

  /** Made on first use, since most scorers never give reasons. */
  public Attribution attribution() {
    Attribution made = attribution;
    if (made == null) {
      made = new Attribution(definition);
      attribution = made;
    }
    return made;
  }

  /**
   * Lays the forest out for blocks and scores made-up rows, so that the first real ones wait for
   * nothing.
   */
  public void warmUp() {
    if (newBlockScorer().capacity() > 1) {
      blockForest();
    }
    var random = new SplittableRandom(0);
    List<Column> columns = definition.features().columns();
    double[] slots = newRow(null).slots();
    RowScorer scorer = newScorer();
    for (int row = 0; row < WARM_UP_ROWS; row++) {
      for (int column = 0; column < columns.size(); column++) {
        int cardinality = columns.get(column).cardinality();
        double value =
            cardinality > 0 ? random.nextInt(cardinality) : Math.sinh(3 * random.nextGaussian());
        slots[column] = random.nextInt(10) == 0 ? Double.NaN : value;
      }
      definition.features().derive(slots);
      scorer.score(slots);
    }
  }
}
