/** Publish models, and choose which one is live. */
@NullMarked
package io.leafcast.modeltopic;

import org.jspecify.annotations.NullMarked;
