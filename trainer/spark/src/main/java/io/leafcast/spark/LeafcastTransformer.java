package io.leafcast.spark;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableSchema;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.schemas.internal.event.NameMatcher;
import io.leafcast.spark.internal.read.SparkValues;
import io.leafcast.spark.internal.session.DataLocation;
import io.leafcast.spark.internal.session.HadoopFile;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.ParamMap;
import org.apache.spark.ml.param.StringArrayParam;
import org.apache.spark.ml.util.DefaultParamsReader;
import org.apache.spark.ml.util.DefaultParamsWriter;
import org.apache.spark.ml.util.Identifiable;
import org.apache.spark.ml.util.MLReader;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.ml.util.MLWriter;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructField;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * Scores a DataFrame, batch or streaming, just as the stream scorers would score its rows. Columns
 * are matched by name; structs, arrays and vectors give dotted names. It adds those of Spark's own
 * classifiers, {@code rawPrediction}, {@code probability} and {@code prediction}, then {@code
 * leaves} and their sparse one-hot vector {@code leafFeatures}. It can be saved in a pipeline.
 */
public final class LeafcastTransformer extends Transformer implements MLWritable {
  private static final long serialVersionUID = 1;
  private static final String FILE = "model";
  private static final StructType OUTPUT =
      new StructType()
          .add("rawPrediction", SQLDataTypes.VectorType())
          .add("probability", SQLDataTypes.VectorType())
          .add("prediction", DataTypes.DoubleType)
          .add("leaves", SQLDataTypes.VectorType())
          .add("leafFeatures", SQLDataTypes.VectorType());

  private final String uid;
  private final byte[] file;
  private final List<String> columns;
  private final Param<String> outputPrefix;
  private final StringArrayParam absentColumns;

  /** Makes a transformer that scores with the model. */
  public LeafcastTransformer(Model model) {
    this(Identifiable.randomUID("leafcast"), ModelFile.write(model.definition()), model.columns());
  }

  private LeafcastTransformer(String uid, byte[] file, List<String> columns) {
    this.uid = uid;
    this.file = file;
    this.columns = columns;
    outputPrefix =
        new Param<>(uid, "outputPrefix", "what the names of the added columns begin with");
    setDefault(outputPrefix, "");
    absentColumns =
        new StringArrayParam(
            this, "absentColumns", "the model's columns that the DataFrame really lacks");
    setDefault(absentColumns, new String[0]);
  }

  /** Reads a model file from any of Hadoop's file systems. */
  public static LeafcastTransformer fromModelFile(SparkSession spark, String path) {
    return JavaTerms.call(
        () ->
            new LeafcastTransformer(
                new Model(
                    ModelFile.read(
                        new HadoopFile(new Path(path), spark.sparkContext().hadoopConfiguration())
                            .read(),
                        path))));
  }

  /** Reads what {@link #save} wrote. */
  public static MLReader<LeafcastTransformer> read() {
    return new MLReader<>() {
      @Override
      public LeafcastTransformer load(String path) {
        DefaultParamsReader.Metadata saved =
            DefaultParamsReader.loadMetadata(path, sc(), LeafcastTransformer.class.getName());
        LeafcastTransformer found = fromModelFile(sparkSession(), new Path(path, FILE).toString());
        var loaded = new LeafcastTransformer(saved.uid(), found.file, found.columns);
        saved.getAndSetParams(loaded, scala.Option.empty());
        return loaded;
      }
    };
  }

  /** The parameter that holds what the names of the added columns begin with. */
  public Param<String> outputPrefix() {
    return outputPrefix;
  }

  /** For a DataFrame that has columns of the usual names already. */
  public LeafcastTransformer setOutputPrefix(String prefix) {
    set(outputPrefix, prefix);
    return this;
  }

  /** The parameter that holds the model's columns that the DataFrame really lacks. */
  public StringArrayParam absentColumns() {
    return absentColumns;
  }

  /**
   * Names the model's columns that the DataFrame really lacks. Any other that it lacks is refused.
   */
  public LeafcastTransformer setAbsentColumns(String... names) {
    set(absentColumns, names.clone());
    return this;
  }

  @Override
  public String uid() {
    return uid;
  }

  @Override
  public StructType transformSchema(StructType schema) {
    if (inputs(schema).length == 0) {
      throw new IllegalArgumentException(
          "the DataFrame has none of the model's columns (" + UserText.list(columns) + ")");
    }
    requireColumns(schema);
    StructType wider = schema;
    for (StructField field : OUTPUT.fields()) {
      String name = getOrDefault(outputPrefix) + field.name();
      if (Stream.of(schema.fieldNames()).anyMatch(name::equalsIgnoreCase)) {
        throw new IllegalArgumentException(
            "the DataFrame has a column " + name + " already; call setOutputPrefix");
      }
      wider = wider.add(name, field.dataType());
    }
    return wider;
  }

  @Override
  public Dataset<Row> transform(Dataset<?> dataset) {
    transformSchema(dataset.schema());
    var scoring =
        new Scoring(
            JavaSparkContext.fromSparkContext(dataset.sparkSession().sparkContext())
                .broadcast(file));
    Dataset<Row> scored =
        dataset.withColumn(
            uid, functions.udf(scoring, OUTPUT).apply(functions.struct(inputs(dataset.schema()))));
    for (String name : OUTPUT.fieldNames()) {
      scored =
          scored.withColumn(getOrDefault(outputPrefix) + name, functions.col(uid).getField(name));
    }
    return scored.drop(uid);
  }

  @Override
  public LeafcastTransformer copy(ParamMap extra) {
    return copyValues(new LeafcastTransformer(uid, file, columns), extra);
  }

  @Override
  public MLWriter write() {
    return new MLWriter() {
      @Override
      public void saveImpl(String path) {
        DefaultParamsWriter.saveMetadata(
            LeafcastTransformer.this, path, sc(), scala.Option.empty(), scala.Option.empty());
        new HadoopFile(new Path(path, FILE), sc().hadoopConfiguration()).write(file);
      }
    };
  }

  private void requireColumns(StructType schema) {
    var table =
        new TableSchema(
            "the DataFrame", "", Table.Shape.RECORDS, names(schema, "").toList(), Set.of(), 0, 0);
    try {
      new AbsentColumns(List.of(getOrDefault(absentColumns)))
          .check(table, ModelFile.read(file, "the model"));
    } catch (LeafcastException lacking) {
      throw new IllegalArgumentException(
          String.valueOf(lacking.getMessage())
              .replace("pass --absent-columns", "call setAbsentColumns with"),
          lacking);
    }
  }

  /**
   * The dotted names of the fields. A map, an array or a vector stands for all that it may hold.
   */
  private static Stream<String> names(StructType schema, String prefix) {
    return Stream.of(schema.fields())
        .flatMap(
            field ->
                field.dataType() instanceof StructType nested
                    ? names(nested, prefix + field.name() + ".")
                    : Stream.of(prefix + field.name()));
  }

  /** The columns that are the model's, or that hold one of them. */
  private Column[] inputs(StructType schema) {
    return Stream.of(schema.fieldNames())
        .filter(
            name ->
                columns.stream()
                    .anyMatch(
                        column ->
                            (NameMatcher.fold(column) + ".")
                                .startsWith(NameMatcher.fold(name) + ".")))
        .map(DataLocation::column)
        .toArray(Column[]::new);
  }

  /** Every task has a copy of its own, and so a scorer of its own. */
  private static final class Scoring implements UDF1<Row, Row> {
    private static final long serialVersionUID = 1;
    private final Broadcast<byte[]> file;
    private transient @Nullable Scorer scorer;
    private transient int leafCount;

    Scoring(Broadcast<byte[]> file) {
      this.file = file;
    }

    @Override
    public Row call(Row row) {
      if (scorer == null) {
        var model = new Model(ModelFile.read(file.value(), "the model"));
        scorer = model.newScorer();
        leafCount = model.definition().forest().leafCount();
      }
      Prediction scored = scorer.score(SparkValues.fields(row));
      int[] oneHot = scored.oneHot();
      return RowFactory.create(
          Vectors.dense(-scored.margin(), scored.margin()),
          Vectors.dense(1 - scored.probability(), scored.probability()),
          scored.isPositive() ? 1.0 : 0.0,
          Vectors.dense(IntStream.of(scored.leaves()).asDoubleStream().toArray()),
          Vectors.sparse(leafCount, oneHot, IntStream.of(oneHot).mapToDouble(leaf -> 1).toArray()));
    }
  }
}
