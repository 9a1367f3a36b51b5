/** Writes files so that a crash never leaves half of one. */
@NullMarked
package io.leafcast.internal.files;

import org.jspecify.annotations.NullMarked;
