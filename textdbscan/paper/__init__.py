"""The algorithms of "Towards Metric DBSCAN" (Mo, Song and Ding), for any true metric.

`net` has Algorithm 1 and Section 3.2, `exact` Section 3.1, `approx` Algorithm 2 and `stream`
Algorithm 3. They arrange the steps, and the compiled modules beside them do the looping.
"""
