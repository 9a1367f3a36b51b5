package io.leafcast.benchmarks.internal.kernels;

import static java.nio.charset.StandardCharsets.UTF_8;

import ai.onnxruntime.OnnxTensor;
import ai.onnxruntime.OrtEnvironment;
import ai.onnxruntime.OrtException;
import ai.onnxruntime.OrtSession;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.kernels.SourceTrees.Node;
import io.leafcast.model.internal.math.Logistic;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import java.util.stream.IntStream;

/** ONNX Runtime's margins for a ready tensor. Its tree operator gives no leaves. */
final class OnnxContender implements Contender {
  private final double baseMargin;
  private final OrtSession session;
  private final OnnxTensor input;

  private record NodeInTree(int tree, int id, Node node) {}

  OnnxContender(SourceTrees source, BenchmarkRows rows) throws OrtException {
    baseMargin = source.baseMargin();
    OrtEnvironment environment = OrtEnvironment.getEnvironment();
    environment.setTelemetry(false);
    var options = new OrtSession.SessionOptions();
    options.setIntraOpNumThreads(1);
    session = environment.createSession(model(source), options);
    input =
        OnnxTensor.createTensor(
            environment, FloatBuffer.wrap(rows.flat()), new long[] {rows.count(), rows.width()});
  }

  @Override
  public FloatBuffer run() throws OrtException {
    try (OrtSession.Result result = session.run(Map.of("x", input))) {
      return ((OnnxTensor) result.get(0)).getFloatBuffer();
    }
  }

  @Override
  public double[] probabilities() throws OrtException {
    FloatBuffer margins = run();
    return IntStream.range(0, margins.limit())
        .mapToDouble(row -> Logistic.probability(baseMargin + margins.get(row)))
        .toArray();
  }

  /** The field numbers are those of onnx.proto. */
  private static byte[] model(SourceTrees source) {
    List<NodeInTree> nodes =
        IntStream.range(0, source.trees().size())
            .boxed()
            .flatMap(
                tree ->
                    IntStream.range(0, source.trees().get(tree).size())
                        .mapToObj(id -> new NodeInTree(tree, id, source.trees().get(tree).get(id))))
            .toList();
    List<NodeInTree> leaves = nodes.stream().filter(each -> each.node().isLeaf()).toList();
    var modes = new Message().text(1, "nodes_modes").number(20, 8);
    nodes.forEach(each -> modes.text(9, each.node().isLeaf() ? "LEAF" : "BRANCH_LT"));
    var operator =
        new Message()
            .text(1, "x")
            .text(2, "y")
            .text(4, "TreeEnsembleRegressor")
            .text(7, "ai.onnx.ml")
            .message(5, modes)
            .message(5, new Message().text(1, "n_targets").number(20, 2).number(3, 1));
    ints(operator, "nodes_treeids", nodes, NodeInTree::tree);
    ints(operator, "nodes_nodeids", nodes, NodeInTree::id);
    ints(operator, "nodes_featureids", nodes, each -> each.node().feature());
    ints(operator, "nodes_truenodeids", nodes, each -> Math.max(0, each.node().left()));
    ints(operator, "nodes_falsenodeids", nodes, each -> Math.max(0, each.node().right()));
    ints(
        operator,
        "nodes_missing_value_tracks_true",
        nodes,
        each -> each.node().missingLeft() ? 1 : 0);
    ints(operator, "target_treeids", leaves, NodeInTree::tree);
    ints(operator, "target_nodeids", leaves, NodeInTree::id);
    ints(operator, "target_ids", leaves, each -> 0);
    floats(operator, "nodes_values", nodes);
    floats(operator, "target_weights", leaves);
    var floatTensor = new Message().message(1, new Message().number(1, 1));
    var graph =
        new Message()
            .message(1, operator)
            .text(2, "trees")
            .message(11, new Message().text(1, "x").message(2, floatTensor))
            .message(12, new Message().text(1, "y").message(2, floatTensor));
    return new Message()
        .number(1, 8)
        .message(7, graph)
        .message(8, new Message().text(1, "ai.onnx.ml").number(2, 3))
        .message(8, new Message().number(2, 17))
        .bytes
        .toByteArray();
  }

  private static void ints(
      Message operator, String name, List<NodeInTree> nodes, ToIntFunction<NodeInTree> value) {
    var attribute = new Message().text(1, name).number(20, 7);
    nodes.forEach(node -> attribute.number(8, value.applyAsInt(node)));
    operator.message(5, attribute);
  }

  private static void floats(Message operator, String name, List<NodeInTree> nodes) {
    ByteBuffer packed =
        ByteBuffer.allocate(nodes.size() * Float.BYTES).order(ByteOrder.LITTLE_ENDIAN);
    nodes.forEach(each -> packed.putFloat(each.node().number()));
    operator.message(5, new Message().text(1, name).number(20, 6).field(7, packed.array()));
  }

  /** A message of Protocol Buffers, as it is written. */
  private static final class Message {
    final ByteArrayOutputStream bytes = new ByteArrayOutputStream();

    Message number(int field, int value) {
      return varint(field << 3).varint(value);
    }

    Message text(int field, String value) {
      return field(field, value.getBytes(UTF_8));
    }

    Message message(int field, Message value) {
      return field(field, value.bytes.toByteArray());
    }

    Message field(int field, byte[] value) {
      varint(field << 3 | 2).varint(value.length).bytes.writeBytes(value);
      return this;
    }

    private Message varint(int value) {
      bytes.write(value < 0x80 ? value : value | 0x80);
      return value < 0x80 ? this : varint(value >>> 7);
    }
  }
}
