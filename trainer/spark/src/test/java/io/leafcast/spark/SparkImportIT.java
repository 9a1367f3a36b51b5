package io.leafcast.spark;

import static io.leafcast.spark.LocalSpark.SESSION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.SourceReader;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.Tree;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.UUID;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import ml.dmlc.xgboost4j.scala.spark.XGBoostClassifier;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.Transformer;
import org.apache.spark.ml.classification.GBTClassificationModel;
import org.apache.spark.ml.classification.GBTClassifier;
import org.apache.spark.ml.feature.Binarizer;
import org.apache.spark.ml.feature.Bucketizer;
import org.apache.spark.ml.feature.ChiSqSelector;
import org.apache.spark.ml.feature.IndexToString;
import org.apache.spark.ml.feature.Interaction;
import org.apache.spark.ml.feature.MaxAbsScaler;
import org.apache.spark.ml.feature.MinMaxScaler;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.SQLTransformer;
import org.apache.spark.ml.feature.StandardScaler;
import org.apache.spark.ml.feature.StringIndexer;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.ml.feature.VectorIndexer;
import org.apache.spark.ml.feature.VectorSizeHint;
import org.apache.spark.ml.linalg.SQLDataTypes;
import org.apache.spark.ml.linalg.SparseVector;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.util.MLWritable;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Holds imported models against Spark itself, through the transformer. */
@Tag("slow")
class SparkImportIT {
  private static final double[] ODD = {
    0,
    -0.0,
    1,
    -1,
    0.5,
    Math.nextDown(0.5),
    7,
    Double.NaN,
    Double.POSITIVE_INFINITY,
    Double.NEGATIVE_INFINITY
  };
  private static final StructType RAW =
      StructType.fromDDL("a double, b double, n double, colour string, size int, outcome string")
          .add("v", SQLDataTypes.VectorType());

  @TempDir Path folder;

  private Model imported(MLWritable source, String... flags) throws IOException {
    Path saved = folder.resolve(UUID.randomUUID().toString());
    source.save(saved.toString());
    Settings settings = LocalSpark.settings(ImportSettings.FOR_IMPORT, (Object[]) flags);
    return new Model(
        SourceReader.read(saved.toUri().toString(), settings, ProgressListener.SILENT)
            .model("saved", settings));
  }

  /**
   * Where {@code odd} has values, one number of each row is one of them, and categories are new or
   * null.
   */
  private static Dataset<Row> rows(long seed, int count, double... odd) {
    var random = new SplittableRandom(seed);
    var rows = new ArrayList<Row>();
    for (int row = 0; row < count; row++) {
      double[] numbers = {
        random.nextGaussian(),
        random.nextInt(-3, 4) / 2.0,
        random.nextInt(3) * 2 - 2,
        random.nextDouble(),
        random.nextInt(3)
      };
      int colour = random.nextInt(odd.length == 0 ? 5 : 7);
      int size = random.nextInt(odd.length == 0 ? 3 : 4);
      double margin =
          numbers[0] * (colour % 2 - 0.5) * 3
              + (numbers[1] < 0 ? 1 : -1)
              + (numbers[2] == 0 ? 1 : 0)
              + numbers[3] * numbers[4]
              + size % 2
              - 1;
      if (odd.length > 0) {
        numbers[random.nextInt(numbers.length)] = odd[random.nextInt(odd.length)];
      }
      rows.add(
          RowFactory.create(
              numbers[0],
              numbers[1],
              numbers[2],
              colour == 6 ? null : "c" + colour,
              size,
              margin + random.nextGaussian() > 0.5 ? "fraud" : "fine",
              Vectors.dense(numbers[3], numbers[4]).compressed()));
    }
    return SESSION.createDataFrame(rows, RAW).coalesce(1);
  }

  private static GBTClassifier trees(long seed) {
    return (GBTClassifier)
        new GBTClassifier()
            .setMaxIter(4)
            .setMaxDepth(5)
            .setSeed(seed)
            .setFeatureSubsetStrategy("0.5")
            .setLeafCol("leaves");
  }

  private static StringIndexer label() {
    return new StringIndexer().setInputCol("outcome").setOutputCol("label");
  }

  private static VectorAssembler assembled(String output, String... inputs) {
    return new VectorAssembler().setInputCols(inputs).setOutputCol(output).setHandleInvalid("keep");
  }

  private static Pipeline pipeline(PipelineStage... stages) {
    return new Pipeline().setStages(stages);
  }

  private static String[] names(String names) {
    return names.split(" ");
  }

  static Stream<Arguments> pipelines() {
    var indexer =
        new StringIndexer()
            .setInputCols(names("colour size"))
            .setOutputCols(names("ci si"))
            .setHandleInvalid("keep");
    var hint = new VectorSizeHint().setInputCol("v").setSize(2);
    return Stream.of(
        Arguments.of(
            1, pipeline(indexer, hint, assembled("features", "a", "b", "ci", "si", "v", "size"))),
        Arguments.of(
            2,
            pipeline(
                pipeline(
                    pipeline(indexer),
                    new OneHotEncoder()
                        .setOutputCols(names("ch nh"))
                        .setInputCols(names("ci size"))
                        .setHandleInvalid("keep")),
                new Interaction().setInputCols(names("a ch")).setOutputCol("ach"),
                new Interaction().setInputCols(names("si b a")).setOutputCol("sba"),
                assembled("features", "ach", "sba", "nh", "b"))),
        Arguments.of(
            3,
            pipeline(
                hint,
                assembled("all", "a", "b", "n", "v"),
                new MinMaxScaler().setInputCol("all").setOutputCol("unit").setMin(-0.3).setMax(1.7),
                new StandardScaler().setInputCol("unit").setOutputCol("standard").setWithMean(true),
                assembled("features", "standard"))),
        Arguments.of(
            4,
            pipeline(
                hint,
                assembled("all", "a", "b", "n", "v"),
                new VectorIndexer()
                    .setInputCol("all")
                    .setOutputCol("features")
                    .setMaxCategories(7)
                    .setHandleInvalid("keep"))));
  }

  static Stream<Arguments> longerPipelines() {
    var indexer =
        new StringIndexer()
            .setInputCols(names("colour size"))
            .setOutputCols(names("ci si"))
            .setHandleInvalid("keep");
    double infinity = Double.POSITIVE_INFINITY;
    return Stream.of(
        Arguments.of(
            5,
            pipeline(
                new Bucketizer()
                    .setInputCols(names("a b"))
                    .setOutputCols(names("ab bb"))
                    .setSplitsArray(
                        new double[][] {
                          {-infinity, -1, 0.5, infinity}, {-infinity, 0, 1, infinity}
                        })
                    .setHandleInvalid("keep"),
                new OneHotEncoder()
                    .setInputCols(names("ab bb"))
                    .setOutputCols(names("ah bh"))
                    .setHandleInvalid("keep"),
                new Binarizer().setInputCol("n").setOutputCol("nb").setThreshold(0),
                assembled("pair", "a", "b"),
                new Binarizer().setInputCol("pair").setOutputCol("pb").setThreshold(-0.5),
                assembled("features", "ah", "bh", "nb", "pb"))),
        Arguments.of(
            6,
            pipeline(
                indexer,
                new IndexToString().setInputCol("ci").setOutputCol("again"),
                new StringIndexer()
                    .setInputCol("again")
                    .setOutputCol("ai")
                    .setStringOrderType("alphabetDesc")
                    .setHandleInvalid("keep"),
                new OneHotEncoder()
                    .setInputCol("ai")
                    .setOutputCol("ah")
                    .setDropLast(false)
                    .setHandleInvalid("keep"),
                assembled("all", "ah", "si", "n", "b"),
                new ChiSqSelector().setFeaturesCol("all").setOutputCol("some").setNumTopFeatures(7),
                new StandardScaler().setInputCol("some").setOutputCol("scaled"),
                assembled("features", "scaled", "a"))));
  }

  @ParameterizedTest
  @MethodSource({"pipelines", "longerPipelines"})
  void aPipelineGivesSparksLeavesAndProbabilities(int seed, Pipeline features) throws IOException {
    PipelineModel source = pipeline(label(), features, trees(seed)).fit(rows(seed, 500));

    Model model = imported(source);

    DoubleStream thresholds =
        model.definition().forest().trees().stream()
            .flatMapToDouble(
                tree ->
                    IntStream.range(0, tree.size())
                        .filter(node -> tree.kind(node) == Tree.Kind.AT_MOST)
                        .mapToDouble(tree::threshold));
    double[] edges =
        thresholds
            .distinct()
            .flatMap(edge -> DoubleStream.of(Math.nextDown(edge), edge, Math.nextUp(edge)))
            .toArray();
    assertAgree(
        source,
        model,
        rows(-seed, 1500, ODD).union(rows(seed, 3000, edges.length == 0 ? ODD : edges)));
    assertThat(model.definition().label()).isEqualTo(new Label("outcome", "fraud", "fine", null));
  }

  @Test
  void aBareModelTakesItsVectorWithCategoriesAndThresholds() throws IOException {
    PipelineModel prepared =
        pipeline(
                label(),
                assembled("all", "a", "b", "n", "size"),
                new VectorIndexer().setInputCol("all").setOutputCol("features").setMaxCategories(7))
            .fit(rows(7, 500));
    GBTClassificationModel source = trees(7).fit(prepared.transform(rows(7, 500)));
    source.setThresholds(new double[] {0.8, 0.3});

    assertAgree(
        source,
        imported(source),
        assembled("features", "a", "b", "n", "size").transform(rows(8, 2000, ODD)));
  }

  @Test
  void theFolderOfXgboost4jSparkScoresAsItDoes() throws IOException {
    var trees = new XGBoostClassifier();
    trees.setNumRound(5);
    trees.setForceRepartition(true);
    trees.setMissing(0);
    trees.setRabitTrackerHostIp("127.0.0.1");
    PipelineModel source =
        pipeline(
                label(),
                assembled("all", "a", "b", "n"),
                new StandardScaler().setInputCol("all").setOutputCol("features").setWithStd(false),
                trees)
            .fit(rows(9, 500));

    // A row of zeros would be a sparse vector, on which its transform aborts the JVM.
    assertAgree(source, imported(source), rows(10, 1000, 0, -0.0, 0.5, Double.NaN).where("a != 0"));
  }

  @Test
  void sparksDocumentedExampleHolds() throws IOException {
    Dataset<Row> two =
        SESSION.createDataFrame(
            List.of(
                RowFactory.create(1.0, Vectors.dense(1.0)),
                RowFactory.create(0.0, Vectors.dense(0.0))),
            StructType.fromDDL("label double").add("features", SQLDataTypes.VectorType()));

    Model model = imported(new GBTClassifier().setMaxIter(5).setMaxDepth(2).setSeed(42).fit(two));

    Prediction scored = model.newScorer().score(Map.of("features", List.of(-1.0)));
    assertThat(scored.margin()).isCloseTo(2 * -1.1697, within(2e-4));
    assertThat(scored.probability()).isCloseTo(0.0879, within(1e-4));
    assertThat(scored.leaves()).containsExactly(0, 0, 0, 0, 0);
    assertThat(model.definition().forest().trees().stream().mapToInt(Tree::size).sum())
        .isEqualTo(15);
  }

  @Test
  void refusesAStageThatItCannotReproduceUnlessTheTreesDoNotDependOnIt() throws IOException {
    var scaler = new MaxAbsScaler().setInputCol("v").setOutputCol("scaled");
    GBTClassifier stump = new GBTClassifier().setMaxIter(1).setMaxDepth(1);
    Dataset<Row> rows = rows(1, 50);

    assertThat(
            imported(
                    pipeline(
                            label(),
                            scaler,
                            new VectorAssembler().setInputCols(names("v")).setOutputCol("features"),
                            stump)
                        .fit(rows))
                .columns())
        .containsExactly("v.0", "v.1");
    assertThatThrownBy(
            () ->
                imported(
                    pipeline(label(), scaler, assembled("features", "scaled"), stump).fit(rows)))
        .hasMessageContaining("MaxAbsScalerModel cannot be reproduced");
    PipelineModel unsized =
        pipeline(
                label(),
                new VectorAssembler().setInputCols(names("a v")).setOutputCol("features"),
                stump)
            .fit(rows);
    assertThatThrownBy(() -> imported(unsized)).hasMessageContaining("--vector COL=N");
    assertThat(imported(unsized, "--vector=v=2").columns())
        .containsExactlyInAnyOrder("a", "v.0", "v.1");
    assertThatThrownBy(
            () ->
                imported(
                    pipeline(new SQLTransformer().setStatement("select * from __THIS__"), unsized)
                        .fit(rows)))
        .hasMessageContaining("its SQLTransformer cannot");
  }

  @Test
  void theTransformerIsSavedAndLoadedInAPipeline() throws IOException {
    Dataset<Row> rows = rows(1, 100);
    Model model = imported(pipeline(label(), assembled("features", "a", "b"), trees(1)).fit(rows));
    pipeline(new LeafcastTransformer(model).setOutputPrefix("our_"))
        .fit(rows)
        .save(folder + "/ours");

    Row scored = PipelineModel.load(folder + "/ours").transform(rows).first();

    Prediction expected =
        model.newScorer().score(Map.of("a", scored.getAs("a"), "b", scored.getAs("b")));
    assertThat(scored.<Vector>getAs("our_probability").apply(1)).isEqualTo(expected.probability());
    assertThat(scored.<SparseVector>getAs("our_leafFeatures").indices())
        .isEqualTo(expected.oneHot());
  }

  private static void assertAgree(Transformer source, Model model, Dataset<Row> rows) {
    List<Row> both =
        source
            .transform(new LeafcastTransformer(model).setOutputPrefix("our_").transform(rows))
            .collectAsList();
    assertThat(both).hasSizeGreaterThan(500);
    for (Row row : both) {
      boolean sparksTrees = List.of(row.schema().fieldNames()).contains("leaves");
      if (sparksTrees) {
        assertThat(row.<Vector>getAs("our_leaves"))
            .as(row::toString)
            .isEqualTo(row.getAs("leaves"));
      }
      assertThat(row.<Vector>getAs("our_probability").apply(1))
          .as(row::toString)
          .isCloseTo(row.<Vector>getAs("probability").apply(1), within(sparksTrees ? 1e-12 : 1e-6));
      assertThat(row.<Double>getAs("our_prediction")).isEqualTo(row.getAs("prediction"));
    }
  }
}
