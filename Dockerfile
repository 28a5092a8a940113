FROM python:3.11-slim

# The kernel is compiled below and loaded from this folder. On a processor other than the builder's,
# numba compiles it again at the first start.
ENV NUMBA_CACHE_DIR=/var/cache/burdenscope \
    BURDENSCOPE_DATA_DIR=/data \
    BURDENSCOPE_HOST=0.0.0.0 \
    BURDENSCOPE_PORT=8050 \
    BURDENSCOPE_NO_BROWSER=1

COPY . /source
RUN pip install --no-cache-dir -c /source/constraints.txt "/source[cluster]" \
    && useradd --system --uid 10001 burdenscope \
    && install -d -o burdenscope "$NUMBA_CACHE_DIR" "$BURDENSCOPE_DATA_DIR"

USER 10001
RUN python -c "from app.server.startup import warm_up; warm_up()"

VOLUME /data
EXPOSE 8050
HEALTHCHECK --interval=30s --timeout=5s --start-period=60s \
    CMD ["python", "-c", "import http.client as h, os; c = h.HTTPConnection('127.0.0.1', int(os.environ['BURDENSCOPE_PORT'])); c.request('GET', '/healthz'); raise SystemExit(c.getresponse().status != 200)"]
CMD ["burdenscope", "serve"]
