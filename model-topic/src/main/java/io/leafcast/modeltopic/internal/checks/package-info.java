/** What is checked before a model is released. */
@NullMarked
package io.leafcast.modeltopic.internal.checks;

import org.jspecify.annotations.NullMarked;
