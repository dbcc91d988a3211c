# The kernels are compiled in the full image, which has a C compiler, and run in the slim one.
FROM python:3.12-bookworm AS build
COPY . /source
RUN python -m venv /opt/planner && /opt/planner/bin/pip install --no-cache-dir /source

FROM python:3.12-slim-bookworm
COPY --from=build /opt/planner /opt/planner
ENV PATH=/opt/planner/bin:$PATH
RUN useradd --create-home planner
USER planner
WORKDIR /home/planner
EXPOSE 8000
ENTRYPOINT ["planner"]
CMD ["serve", "--host", "0.0.0.0"]
