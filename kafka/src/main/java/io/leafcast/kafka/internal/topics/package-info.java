/** Names, creates and checks the topics that belong to one name. */
@NullMarked
package io.leafcast.kafka.internal.topics;

import org.jspecify.annotations.NullMarked;
