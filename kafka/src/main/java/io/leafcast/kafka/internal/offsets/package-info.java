/** Looks up the offsets of topics and consumer groups, and reads a topic between two times. */
@NullMarked
package io.leafcast.kafka.internal.offsets;

import org.jspecify.annotations.NullMarked;
