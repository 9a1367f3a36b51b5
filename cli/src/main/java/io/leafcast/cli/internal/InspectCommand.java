package io.leafcast.cli.internal;

import io.leafcast.model.Model;
import io.leafcast.trainer.internal.report.Inspection;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "inspect",
    sortOptions = false,
    description = "Describe a model: its columns, its size, its training and its figures.",
    footer = {"", "Example:", "  leafcast inspect clicks.model"})
final class InspectCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(paramLabel = "MODEL", description = "A model file.")
  Path model;

  @Option(names = "--json", description = "Print the description as JSON.")
  boolean json;

  @Override
  public void run() {
    var inspection = new Inspection(Model.load(model));
    spec.commandLine().getOut().print(json ? inspection.json() + "\n" : inspection.text());
  }
}
