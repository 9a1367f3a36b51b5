package io.leafcast.cli.internal;

import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.Publisher;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(
    name = "publish",
    description = "Store a model as the next version, and make it live.",
    footer = {"", "Example:", "  leafcast publish clicks.model --name clicks"})
final class PublishCommand implements Runnable {
  @Parameters(paramLabel = "MODEL", description = "A model file.")
  String file;

  @Mixin AtOption at;
  @Mixin ReleaseOptions topic;

  @Override
  public void run() {
    Publisher.checkTime(at.time);
    Model model = new ModelPlace(file).load();
    topic.release(publisher -> publisher.publish(model, at.time));
  }
}
