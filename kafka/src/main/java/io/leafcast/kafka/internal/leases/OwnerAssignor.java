package io.leafcast.kafka.internal.leases;

import static java.util.Objects.requireNonNull;

import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.ConsumerPartitionAssignor;
import org.apache.kafka.common.Configurable;

/**
 * The group protocol of a {@link Lease}. Its name is the owner's, and it assigns no partitions. It
 * only tells each member how many there are.
 */
public final class OwnerAssignor implements ConsumerPartitionAssignor, Configurable {
  static final String PREFIX = "leafcast-";

  /** The client setting that holds the owner's name. */
  static final String OWNER = "leafcast.lease.owner";

  /** The client setting that holds the {@link Listener}. */
  static final String LISTENER = "leafcast.lease.listener";

  /** Hears of each new generation of the group. */
  interface Listener {
    void joined(ConsumerGroupMetadata membership, int members);
  }

  private String owner = "";
  private Listener listener = (membership, members) -> {};

  @Override
  public void configure(Map<String, ?> settings) {
    owner = (String) requireNonNull(settings.get(OWNER));
    listener = (Listener) requireNonNull(settings.get(LISTENER));
  }

  @Override
  public String name() {
    return PREFIX + owner;
  }

  @Override
  public GroupAssignment assign(org.apache.kafka.common.Cluster topics, GroupSubscription group) {
    Set<String> members = group.groupSubscription().keySet();
    var assignments = new HashMap<String, Assignment>();
    for (String member : members) {
      assignments.put(
          member,
          new Assignment(List.of(), ByteBuffer.allocate(Integer.BYTES).putInt(0, members.size())));
    }
    return new GroupAssignment(assignments);
  }

  @Override
  public void onAssignment(Assignment assignment, ConsumerGroupMetadata membership) {
    listener.joined(membership, assignment.userData().getInt());
  }
}
