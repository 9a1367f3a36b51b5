/** Finds where topics and applications stand, and reads a topic between two points. */
@NullMarked
package io.leafcast.kafka.internal.offsets;

import org.jspecify.annotations.NullMarked;
