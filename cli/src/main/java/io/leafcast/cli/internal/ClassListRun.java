package io.leafcast.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.kafka.internal.state.Folders;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.values.ValueRules;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * Runs the short commands once, on a tiny model. The launcher has the JVM list the classes that
 * this loads, and makes its class-data sharing archive of them.
 */
public final class ClassListRun {
  private ClassListRun() {}

  public static void main(String[] args) throws IOException {
    Leafcast.configureLogging(List.of());
    Path folder = Files.createTempDirectory("leafcast-");
    try {
      String model = folder.resolve("model").toString();
      String data = folder.resolve("rows.csv").toString();
      tinyModel().save(Path.of(model));
      Files.writeString(Path.of(data), "label,size,kind\n" + "0,1.5,a\n1,3,b\n".repeat(32));
      run("--help");
      Leafcast.commandLine("completion").getSubcommands().keySet().forEach(name -> run(name, "-h"));
      run("inspect", model);
      run("predict", model, data);
      run("evaluate", model, data, "--label", "label");
    } finally {
      Folders.delete(folder);
    }
  }

  private static void run(String... args) {
    if (Leafcast.run(
            new PrintWriter(Writer.nullWriter()), new PrintWriter(System.err, true, UTF_8), args)
        != 0) {
      throw new IllegalStateException(String.join(" ", args) + " failed");
    }
  }

  private static Model tinyModel() {
    Tree tree =
        new Tree.Builder()
            .atMost(0, 2, true, 1, 2)
            .leaf(-1, 1)
            .inSet(1, new int[] {0}, true, true, 1, 1)
            .leaf(0, 1)
            .leaf(1, 1)
            .build();
    var forest = new Forest(0, List.of(tree));
    List<Column> columns =
        List.of(
            new Column.Numeric("size"),
            new Column.Categorical("kind", List.of("a", "b"), Column.Unseen.KEEP));
    return new Model(
        new ModelDefinition(
            new Features(columns, false, List.of(), ValueRules.DEFAULT),
            forest,
            LinearLayer.of(forest),
            null,
            0.5,
            Provenance.UNKNOWN));
  }
}
