/** Whether a canary or a shadow is better than the live version. */
@NullMarked
package io.leafcast.monitor.internal.verdict;

import org.jspecify.annotations.NullMarked;
