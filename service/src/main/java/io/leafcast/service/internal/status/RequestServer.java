package io.leafcast.service.internal.status;

import java.util.Optional;

/** What a server of scores tells a dashboard that runs in its process. */
public interface RequestServer {
  boolean isReady();

  /** Why it cannot answer until the user acts. */
  Optional<String> problem();

  RecentRequests.Summary recentRequests();
}
