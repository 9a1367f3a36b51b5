package io.leafcast.model.internal.file;

import static io.leafcast.schemas.internal.avro.AvroCodec.DOUBLE;
import static io.leafcast.schemas.internal.avro.AvroCodec.DOUBLES;
import static io.leafcast.schemas.internal.avro.AvroCodec.INT;
import static io.leafcast.schemas.internal.avro.AvroCodec.INTS;
import static io.leafcast.schemas.internal.avro.AvroCodec.LONG;
import static io.leafcast.schemas.internal.avro.AvroCodec.LONGS;
import static io.leafcast.schemas.internal.avro.AvroCodec.TEXT;
import static io.leafcast.schemas.internal.avro.AvroCodec.always;
import static io.leafcast.schemas.internal.avro.AvroCodec.record;
import static io.leafcast.schemas.internal.avro.AvroCodec.union;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelChecks;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.definition.Review;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.avro.AvroCodec;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.ArrayList;
import java.util.List;

/**
 * Writes and reads the record of {@code model.avsc}. A union only ever gains branches at its end.
 */
final class ModelCodec {
  private static final AvroCodec<Transform> TRANSFORM =
      union(
          List.of(
              record(Transform.Scale.class, INT, DOUBLE, DOUBLE),
              record(Transform.SignedLog.class, INT),
              record(Transform.Buckets.class, INT, DOUBLES),
              record(Transform.Lookup.class, INT, DOUBLES, DOUBLE),
              record(Transform.Pool.class, INT, INT),
              record(Transform.Indicator.class, INT, INT, DOUBLE, DOUBLE),
              record(Transform.MissingBetween.class, INT, DOUBLE, DOUBLE),
              record(Transform.Product.class, INT, INT),
              record(Transform.Cross.class, INTS, INTS, LONGS),
              record(Transform.Replace.class, INT, DOUBLE, DOUBLE),
              record(Transform.Gate.class, INT, INT),
              record(Transform.Quotient.class, INT, DOUBLE),
              record(Transform.Ratio.class, INT, INT),
              record(Transform.Difference.class, INT, INT, DOUBLE)));

  private static final AvroCodec<Term> TERM =
      union(
          List.of(
              record(Term.OnNumber.class, INT, DOUBLE, DOUBLE, DOUBLE, DOUBLE),
              record(Term.OnCategory.class, INT, DOUBLES, DOUBLE)));

  private static final AvroCodec<Tree> TREE =
      AvroCodec.of(
          (out, tree) -> out.writeItems(tree.size(), node -> writeNode(out, tree, node)),
          ModelCodec::readTree);

  private static final AvroCodec<Label> LABEL =
      record(Label.class, TEXT, TEXT, TEXT, TEXT.optional());

  private static final AvroCodec<Provenance.Distribution> DISTRIBUTION =
      record(Provenance.Distribution.class, DOUBLES, DOUBLES, DOUBLE);

  /** Its last three parts came with later formats, and stand further on in the model's record. */
  private static final AvroCodec<Provenance> PROVENANCE =
      record(
          Provenance.class,
          TEXT.map(),
          TEXT,
          LONG.map(),
          DOUBLE,
          record(QualityMetrics.class, LONG, LONG, DOUBLE, DOUBLE, DOUBLE, DOUBLE).map(),
          DISTRIBUTION.optional(),
          DOUBLES,
          DISTRIBUTION.map(),
          always(Review.NONE),
          always(new long[0]),
          always(null));

  private static final AvroCodec<Review> REVIEW =
      record(
          Review.class,
          TEXT,
          record(Review.Estimate.class, DOUBLE, DOUBLE, DOUBLE).map(),
          TEXT.list());

  /** The whole layer, as a {@link WeightsFile} holds it. */
  static final AvroCodec<LinearLayer> LAYER =
      record(LinearLayer.class, DOUBLE, DOUBLES, TERM.list(), DOUBLES);

  private ModelCodec() {}

  static byte[] encode(ModelDefinition model) {
    Features features = model.features();
    ValueRules rules = features.rules();
    var out = new AvroOutput();
    ColumnCodec.COLUMN.list().write(out, features.columns());
    out.writeBoolean(features.absentIsZero());
    TRANSFORM.list().write(out, features.transforms());
    out.writeDouble(model.forest().baseMargin());
    TREE.list().write(out, model.forest().trees());
    out.writeDouble(model.linear().bias()).writeDoubles(model.linear().leafWeights());
    TERM.list().write(out, model.linear().terms());
    out.writeOptional(model.label(), own -> LABEL.write(out, own)).writeDouble(model.threshold());
    PROVENANCE.write(out, model.provenance());
    out.writeDoubles(model.linear().termMeans())
        .writeOptional(rules.legacy() ? null : rules, own -> ColumnCodec.RULES.write(out, own))
        .writeOptional(model.provenance().review(), own -> REVIEW.write(out, own))
        .writeOptional(features.history(), own -> HistoryCodec.FEATURES.write(out, own));
    ColumnCodec.EDITION.write(out, rules.edition());
    out.writeOptional(features.history(), own -> HistoryCodec.writeRules(own, out));
    LONGS.write(out, model.provenance().fittedRows());
    out.writeOptional(
        model.provenance().historyFamily(),
        family -> {
          HistoryCodec.FEATURES.write(out, family);
          HistoryCodec.writeRules(family, out);
        });
    HistoryDefinition family = model.historyFamily();
    out.writeOptional(family == null ? null : family.labelTime(), out::writeString);
    FormulaCodec.FORMULAS.write(out, features.formulas());
    FormulaCodec.FORMULAS.write(
        out.writeLong(features.operandsOnly()), family == null ? List.of() : family.formulas());
    return out.toByteArray();
  }

  static ModelDefinition decode(byte[] record) {
    var in = new AvroInput(record);
    List<Column> columns = limited(in, ColumnCodec.COLUMN, Features.MAX_SLOTS, "columns");
    boolean absentIsZero = in.readBoolean();
    List<Transform> transforms = limited(in, TRANSFORM, Features.MAX_SLOTS, "transforms");
    var forest = new Forest(in.readDouble(), limited(in, TREE, Forest.MAX_TREES, "trees"));
    double bias = in.readDouble();
    double[] leafWeights = in.readDoubles();
    List<Term> terms = TERM.list().read(in);
    Label label = in.readOptional(LABEL::read);
    double threshold = in.readDouble();
    Provenance provenance = PROVENANCE.read(in);
    double[] termMeans = in.readDoubles();
    ValueRules stored = in.readOptional(ColumnCodec.RULES::read);
    Review review = in.readOptional(REVIEW::read);
    HistoryDefinition history = in.readOptional(HistoryCodec.FEATURES::read);
    ValueRules.Edition edition = ColumnCodec.EDITION.read(in);
    ValueRules rules = stored == null ? ValueRules.LEGACY : stored.withEdition(edition);
    if (in.readChoice(2) == 1) {
      if (history == null) {
        throw in.malformed("it has the rules of a history, and no history");
      }
      history = HistoryCodec.readRules(history, in);
    }
    provenance = provenance.withFittedRows(in.readLongs());
    HistoryDefinition family =
        in.readOptional(each -> HistoryCodec.readRules(HistoryCodec.FEATURES.read(each), each));
    String labelTime = in.readOptional(AvroInput::readString);
    List<Formula> formulas = FormulaCodec.FORMULAS.read(in);
    int operandsOnly = in.readInt();
    List<Formula> ofHistory = FormulaCodec.FORMULAS.read(in);
    provenance =
        provenance.withHistoryFamily(
            family == null ? null : family.withLabelTime(labelTime).withFormulas(ofHistory));
    history = history == null ? null : history.withLabelTime(labelTime).withFormulas(ofHistory);
    in.expectEnd();
    var features =
        new Features(columns, absentIsZero, transforms, rules, history, formulas, operandsOnly);
    var linear = new LinearLayer(bias, leafWeights, terms, termMeans);
    return new ModelDefinition(
        features,
        forest,
        linear,
        label,
        threshold,
        provenance.with(review == null ? Review.NONE : review));
  }

  /** Refuses a list past its limit before the rest of it takes up memory. */
  private static <T> List<T> limited(AvroInput in, AvroCodec<T> item, int limit, String what) {
    var items = new ArrayList<T>();
    in.readItems(
        () -> {
          ModelChecks.atMost(items.size() + 1L, limit, what);
          items.add(item.read(in));
        });
    return items;
  }

  private static Tree readTree(AvroInput in) {
    var tree = new Tree.Builder();
    in.readItems(() -> readNode(in, tree));
    return tree.build();
  }

  private static void readNode(AvroInput in, Tree.Builder tree) {
    switch (in.readChoice(3)) {
      case 0 -> tree.leaf(in.readDouble(), in.readDouble());
      case 1 ->
          tree.atMost(
              in.readInt(), in.readDouble(), in.readBoolean(), in.readDouble(), in.readDouble());
      default ->
          tree.inSet(
              in.readInt(),
              in.readInts(),
              in.readBoolean(),
              in.readBoolean(),
              in.readDouble(),
              in.readDouble());
    }
  }

  private static void writeNode(AvroOutput out, Tree tree, int node) {
    if (tree.isLeaf(node)) {
      out.writeLong(0).writeDouble(tree.value(node)).writeDouble(tree.cover(node));
      return;
    }
    if (tree.kind(node) == Tree.Kind.AT_MOST) {
      out.writeLong(1).writeLong(tree.slot(node)).writeDouble(tree.threshold(node));
    } else {
      out.writeLong(2).writeLong(tree.slot(node)).writeInts(tree.codes(node));
      out.writeBoolean(tree.kind(node) == Tree.Kind.IN_SET);
    }
    out.writeBoolean(tree.missingLeft(node));
    out.writeDouble(tree.gain(node)).writeDouble(tree.cover(node));
  }
}
