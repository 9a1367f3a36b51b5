/** The model topic's entries, its writers and its follower, and access to Kafka. */
@NullMarked
package io.leafcast.modeltopic.internal;

import org.jspecify.annotations.NullMarked;
