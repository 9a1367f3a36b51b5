/** Quotes users' text in error messages, and rewords messages for Java callers. */
@NullMarked
package io.leafcast.internal.messages;

import org.jspecify.annotations.NullMarked;
