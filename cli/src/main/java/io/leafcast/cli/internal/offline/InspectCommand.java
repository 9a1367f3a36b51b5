package io.leafcast.cli.internal.offline;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.report.internal.inspection.Inspection;
import java.io.PrintWriter;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "inspect",
    description = "Describe a model: its columns, its size, its training and its figures.",
    footer = {"", "Example:", "  leafcast inspect clicks.model"})
public final class InspectCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "MODEL", description = "A model file.")
  String model;

  @Option(names = "--trees", description = "Add the trees, as if and else.")
  boolean trees;

  @Option(names = "--leaves", description = "Add each one-hot position, with its rule and weight.")
  boolean leaves;

  @Option(names = "--json", description = "Print the description as JSON.")
  boolean json;

  @Override
  public void run() {
    var inspection = new Inspection(new ModelLocation(model).load());
    PrintWriter out = spec.commandLine().getOut();
    if (json) {
      ObjectNode description = inspection.json();
      if (trees) {
        inspection.trees(description.putArray("treeText")::add);
      }
      if (leaves) {
        description.set("leaves", inspection.leavesJson());
      }
      out.println(description);
      return;
    }
    out.println(inspection.text());
    if (trees) {
      inspection.trees(line -> out.append(line).append('\n'));
    }
    if (leaves) {
      inspection.leaves(line -> out.append(line).append('\n'));
    }
    if (!trees && !leaves) {
      out.println(
          "--trees shows the trees as if and else, and --leaves the rule and weight of each leaf.");
    }
  }
}
