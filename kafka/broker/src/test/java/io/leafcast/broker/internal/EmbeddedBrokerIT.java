package io.leafcast.broker.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedBrokerIT {
  @TempDir Path folder;

  private static Admin admin(EmbeddedBroker broker) {
    return Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()));
  }

  @Test
  void keepsItsTopicsAndRefusesToShareItsPortOrFolder() throws Exception {
    Path dir = folder.resolve("broker");
    try (var broker = EmbeddedBroker.start(dir, 0);
        Admin admin = admin(broker)) {
      admin.createTopics(List.of(new NewTopic("kept", 1, (short) 1))).all().get();

      assertThatThrownBy(() -> EmbeddedBroker.start(dir, 0))
          .hasMessageContaining("another broker is using");
      assertThatThrownBy(() -> EmbeddedBroker.start(folder.resolve("other"), broker.port()))
          .hasMessageContaining("give another --port");
    }
    try (var broker = EmbeddedBroker.start(dir, 0);
        Admin admin = admin(broker)) {
      assertThat(admin.listTopics().names().get()).containsExactly("kept");
      var node = new ConfigResource(ConfigResource.Type.BROKER, "1");
      String voters =
          admin
              .describeConfigs(List.of(node))
              .all()
              .get()
              .get(node)
              .get("controller.quorum.voters")
              .value();
      assertThat(Integer.parseInt(voters.replaceFirst(".*:", "")))
          .as("the controller's port is not ephemeral")
          .isLessThan(32_768);
    }
  }

  @Test
  void leavesAFolderOfOtherFilesAlone() throws IOException {
    Files.writeString(folder.resolve("thesis.txt"), "mine");

    assertThatThrownBy(() -> EmbeddedBroker.start(folder, 0))
        .hasMessageContaining("holds other files");
    assertThat(folder.toFile().list()).containsExactly("thesis.txt");
  }
}
